#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "protocol/scsynth/synth_def_file.h"
#include "server/live/dispatcher.h"

namespace polebank::server {

/// Keeps a file in step with the patch, so that the next start sounds the same however this run
/// ends. SynthDefs are kept beside it, in a file of SuperCollider's format.
class StateFile {
 public:
  explicit StateFile(const std::filesystem::path& path)
      : path_(path), defsPath_(path.native() + ".scsyndef") {}

  /// What the last run left, if anything. A damaged file is set aside under another name. Throws
  /// for one that may be whole but cannot be used, so that it is not written over. A sound file
  /// that cannot be read leaves its node silent, under the same name.
  std::optional<protocol::Score> restore(const Format& format, const io::SampleFolders& samples);

  /// Control thread. Call it regularly, and before any packet is read: the first call hands over
  /// the SynthDefs that `restore` found.
  void poll(Dispatcher& dispatcher);

  /// Writes what is still unwritten, and waits a while for the disk. Returns whether all is saved.
  bool finish(Dispatcher& dispatcher);

  [[nodiscard]] bool isFailing() const { return isFailing_; }

 private:
  void readSynthDefs();
  void handOverSynthDefs(Dispatcher& dispatcher);
  void write(Dispatcher& dispatcher);

  std::filesystem::path path_;
  std::filesystem::path defsPath_;
  std::optional<std::string> written_;
  std::vector<protocol::scsynth::FiledSynthDef> restoredDefs_;
  std::uint64_t defsRevision_ = 0;
  std::uint64_t revision_ = 0;
  double nextLook_ = 0;
  bool isFailing_ = false;
  BackgroundJobs jobs_;
};

}  // namespace polebank::server
