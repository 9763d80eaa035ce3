// Opens libsndfile's files from any thread. Each throws a Refusal with the library's reason.
#pragma once

#include <sndfile.h>

#include <memory>

#include "io/descriptor.h"

namespace polebank::io {

using SoundHandle = std::unique_ptr<SNDFILE, decltype(&sf_close)>;

SoundHandle openToRead(const Descriptor& file, SF_INFO& info);
SoundHandle openToWrite(SF_VIRTUAL_IO access, void* user, SF_INFO info);

}  // namespace polebank::io
