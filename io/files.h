// The files that both programs read and write.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/pole/score.h"

namespace polebank::io {

/// A path, whole and safe to print.
std::string shownPath(const std::filesystem::path& path);

/// Throws a Refusal that gives the system's reason, or the limit on a file's size.
std::string readBytes(const std::filesystem::path& path);

/// The files as one score. Refuses if `output` is one of them.
protocol::Score readScore(const std::vector<std::string>& files, const std::string& output = "");

/// Whenever the program or the power fails, the file holds either all of `bytes` or all that it
/// held before. Makes its folder if need be. Throws a Refusal.
void writeDurably(const std::filesystem::path& path, std::string_view bytes);

/// Our folder in an XDG base directory, such as ("XDG_DATA_HOME", ".local/share"). Empty if there
/// is no home.
std::filesystem::path userFolder(const char* variable, std::string_view withinHome);

}  // namespace polebank::io
