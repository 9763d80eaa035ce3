// The files that both programs read and write.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "io/sample_folders.h"
#include "protocol/pole/score.h"

namespace polebank::io {

/// A path, whole and safe to print.
std::string shownPath(const std::filesystem::path& path);

/// Throws a Refusal that gives the system's reason, or the limit on a file's size.
std::string readBytes(const std::filesystem::path& path);

/// Told each file's path and its own score, before that joins the others.
using OnScore = std::function<void(const std::filesystem::path&, protocol::Score&)>;

/// The files as one score.
protocol::Score readScore(const std::vector<std::string>& files, const OnScore& onEach);

/// The same, with the sound files that they name. Refuses if `output` is any of them.
protocol::Score readScore(const std::vector<std::string>& files, const SampleFolders& samples,
                          const std::string& output = "");

/// Reads the sound files for the score of the one .pole file at `path`. Throws a ScoreError.
void readSounds(protocol::Score& score, const std::filesystem::path& path,
                const SampleFolders& samples);

/// Refuses if writing `output` would destroy `input`.
void checkApart(const std::filesystem::path& input, const std::filesystem::path& output);

/// Whenever the program or the power fails, the file holds either all of `bytes` or all that it
/// held before. Makes its folder if need be. Throws a Refusal.
void writeDurably(const std::filesystem::path& path, std::string_view bytes);

/// Our folder in an XDG base directory, such as ("XDG_DATA_HOME", ".local/share"). Empty if there
/// is no home.
std::filesystem::path userFolder(const char* variable, std::string_view withinHome);

}  // namespace polebank::io
