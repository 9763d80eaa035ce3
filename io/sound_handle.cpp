#include "io/sound_handle.h"

#include <fcntl.h>

#include <mutex>

#include "engine/refusal.h"

namespace polebank::io {
namespace {

std::mutex opening;  // the library has one place for the reason why it could not

SoundHandle checkedHandle(SNDFILE* file) {
  if (file == nullptr) throw Refusal("{}", printable(sf_strerror(nullptr)));
  return {file, sf_close};
}

}  // namespace

SoundHandle openToRead(const Descriptor& file, SF_INFO& info) {
  const std::scoped_lock lock(opening);
  // It closes a descriptor that it cannot read, whatever it is told, so it gets one of its own.
  return checkedHandle(sf_open_fd(fcntl(file.get(), F_DUPFD_CLOEXEC, 0), SFM_READ, &info, SF_TRUE));
}

SoundHandle openToWrite(SF_VIRTUAL_IO access, void* user, SF_INFO info) {
  const std::scoped_lock lock(opening);
  return checkedHandle(sf_open_virtual(&access, SFM_WRITE, &info, user));
}

}  // namespace polebank::io
