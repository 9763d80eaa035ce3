#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace polebank::protocol {

struct SoundShape {
  std::int64_t frames;
  int channels;
  int rate;
};

/// A sound file that is being read.
class SoundSource {
 public:
  SoundSource() = default;
  SoundSource(const SoundSource&) = delete;
  SoundSource& operator=(const SoundSource&) = delete;
  virtual ~SoundSource() = default;

  [[nodiscard]] virtual SoundShape shape() const = 0;
  virtual void seek(std::int64_t frame) = 0;
  /// Past the end it gives silence.
  virtual void read(std::span<float> interleaved) = 0;
};

/// A sound file that is being written. Until it is flushed or closed it has no effect.
class SoundSink {
 public:
  SoundSink() = default;
  SoundSink(const SoundSink&) = delete;
  SoundSink& operator=(const SoundSink&) = delete;
  virtual ~SoundSink() = default;

  virtual void write(std::span<const float> interleaved) = 0;
  /// For a recording. What has been written so far would outlast a crash.
  virtual void flush() = 0;
  virtual void close() = 0;
};

struct NewSound {
  std::string name;
  std::string header;  ///< the formats, as SuperCollider names them
  std::string sample;
  int channels = 1;
  int rate = 0;
};

/// The files that one sender's commands may name. The protocol opens none itself, and as it stands
/// this has none.
///
/// Any thread may call it. Its methods and those of its sounds may wait, and throw a Refusal that
/// names the file.
class Disk {
 public:
  Disk() = default;
  Disk(const Disk&) = delete;
  Disk& operator=(const Disk&) = delete;
  virtual ~Disk() = default;

  /// The plain files that a path with wildcards stands for, if any, in order.
  [[nodiscard]] virtual std::vector<std::string> match(const std::string& pattern) const;

  /// The plain files at any depth whose names end so, in order.
  [[nodiscard]] virtual std::vector<std::string> filesUnder(const std::string& folder,
                                                            std::string_view ending) const;

  /// All of a plain file.
  [[nodiscard]] virtual std::string read(const std::string& name) const;

  [[nodiscard]] virtual std::unique_ptr<SoundSource> openSound(const std::string& name) const;
  /// It may replace a sound file, but nothing else.
  [[nodiscard]] virtual std::unique_ptr<SoundSink> createSound(const NewSound& sound) const;
};

}  // namespace polebank::protocol
