#include "protocol/native/rehearsal_disk.h"

#include <algorithm>
#include <tuple>

namespace polebank::protocol {
namespace {

class PretendedSource final : public SoundSource {
 public:
  explicit PretendedSource(const SoundShape& shape) : shape_(shape) {}

  [[nodiscard]] SoundShape shape() const override { return shape_; }
  void seek(std::int64_t /*frame*/) override {}
  void read(std::span<float> interleaved) override { std::ranges::fill(interleaved, 0.0F); }

 private:
  SoundShape shape_;
};

class PretendedSink final : public SoundSink {
 public:
  explicit PretendedSink(SoundShape& shape) : shape_(shape) {}

  void write(std::span<const float> interleaved) override {
    shape_.frames += std::ssize(interleaved) / shape_.channels;
  }
  /// Nothing plays in a dry run, so how long a recording will be is not known.
  void flush() override { shape_.frames = shape_.rate; }
  void close() override {}

 private:
  SoundShape& shape_;
};

}  // namespace

std::unique_ptr<SoundSource> RehearsalDisk::openSound(const std::string& name) const {
  const auto found = written_.find(name);
  if (found == written_.end()) return real_.openSound(name);
  return std::make_unique<PretendedSource>(found->second);
}

std::unique_ptr<SoundSink> RehearsalDisk::createSound(const NewSound& sound) const {
  // A real one that is neither flushed nor closed has no effect, but it is refused if it would be.
  std::ignore = real_.createSound(sound);
  return std::make_unique<PretendedSink>(written_[sound.name] = {0, sound.channels, sound.rate});
}

}  // namespace polebank::protocol
