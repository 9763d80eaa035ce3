#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "protocol/native/named_file.h"

namespace polebank::io {

/// The folders of `--samples`: where the name of a sound file leads, and who may name what.
///
/// A file that is found through them keeps a name that counts from them, so that they can be moved.
/// Any other is named by its whole path, so that a dump means the same wherever it is saved.
///
/// All methods wait for the disk, and throw a Refusal that names the file.
class SampleFolders {
 public:
  struct Found {
    std::filesystem::path path;
    std::string name;
  };

  SampleFolders() = default;
  /// A folder need not be there yet, since its disk may come later.
  explicit SampleFolders(const std::vector<std::string>& folders);

  /// For a message from this machine: these folders, and then the working folder.
  [[nodiscard]] std::shared_ptr<const SoundFile> read(const protocol::NamedFile& file) const;

  /// For a message from another. It is not told whether a file outside these folders exists.
  [[nodiscard]] std::shared_ptr<const SoundFile> readWithin(const protocol::NamedFile& file) const;

  /// For the .pole file at `patch`: its own folder, and then these. One that was saved by us has
  /// its short names from these folders, so there they come first.
  [[nodiscard]] std::shared_ptr<const SoundFile> readFor(const std::filesystem::path& patch,
                                                         bool isSaved,
                                                         const protocol::NamedFile& file) const;

  [[nodiscard]] std::optional<Found> findInFolders(const std::string& name) const;
  /// As `readWithin` finds it.
  [[nodiscard]] Found findWithin(const std::string& given) const;

  /// What may be the reason for a sound that is not found later.
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  [[nodiscard]] std::shared_ptr<const SoundFile> search(const protocol::NamedFile& file,
                                                        const std::filesystem::path& other,
                                                        bool isOtherFirst) const;

  std::vector<std::filesystem::path> folders_;
};

/// Refuses what no file can be called.
void checkFileName(const std::string& name);

/// With the home folder in place of a first "~/".
std::filesystem::path withHome(const std::string& name);

/// By their spelling alone.
bool isInside(const std::filesystem::path& path, const std::filesystem::path& folder);

/// The whole path of a file that is in `folder`, or that `name` gives by itself, with "~/" for
/// home.
std::optional<std::filesystem::path> findFrom(const std::filesystem::path& folder,
                                              const std::string& name);

}  // namespace polebank::io
