#pragma once

#include <gtest/gtest.h>
#include <sndfile.h>

#include <filesystem>
#include <string>

#include "tests/support/sounds.h"

namespace polebank::test {

/// Makes its folder too. Returns the path.
inline std::string writeSound(const std::filesystem::path& path, const Samples& interleaved,
                              int rate = kRate, int format = SF_FORMAT_WAV | SF_FORMAT_FLOAT,
                              int channels = 1) {
  create_directories(path.parent_path());
  SF_INFO info{0, rate, channels, format, 0, 0};
  SNDFILE* file = sf_open(path.c_str(), SFM_WRITE, &info);
  EXPECT_EQ(sf_write_float(file, interleaved.data(), std::ssize(interleaved)),
            std::ssize(interleaved));
  sf_close(file);
  return path;
}

}  // namespace polebank::test
