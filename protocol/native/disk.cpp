#include "protocol/native/disk.h"

#include "engine/refusal.h"

namespace polebank::protocol {
namespace {

[[noreturn]] void refuseToOpen(const std::string& name) {
  throw Refusal("no file can be opened from here, and so not {}", quote(name));
}

}  // namespace

std::vector<std::string> Disk::match(const std::string& pattern) const {
  refuseToOpen(pattern);
}

std::vector<std::string> Disk::filesUnder(const std::string& folder,
                                          std::string_view /*ending*/) const {
  refuseToOpen(folder);
}

std::string Disk::read(const std::string& name) const {
  refuseToOpen(name);
}

std::unique_ptr<SoundSource> Disk::openSound(const std::string& name) const {
  refuseToOpen(name);
}

std::unique_ptr<SoundSink> Disk::createSound(const NewSound& sound) const {
  refuseToOpen(sound.name);
}

}  // namespace polebank::protocol
