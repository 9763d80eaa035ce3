#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>

#include "protocol/native/disk.h"

namespace polebank::io {

/// A sound file that a client has asked for, in a SoundPlace. A recording that outgrows its format
/// goes on, with no gap, in "NAME-2.wav" and so on.
class SoundWriter final : public protocol::SoundSink {
 public:
  /// `mostBytes` in a file are as many as its format can count, unless they are given.
  SoundWriter(std::filesystem::path path, const protocol::NewSound& sound,
              std::optional<std::int64_t> mostBytes = {});
  ~SoundWriter() override;

  void write(std::span<const float> interleaved) override;
  void flush() override;
  void close() override;

 private:
  class Part;

  template <class Work>
  void namingFile(Work work);

  std::filesystem::path firstPath_;
  std::filesystem::path path_;
  protocol::NewSound sound_;
  int format_;
  std::int64_t mostBytes_;
  std::unique_ptr<Part> part_;
};

}  // namespace polebank::io
