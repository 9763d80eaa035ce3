#pragma once

#include <filesystem>
#include <string>

namespace polebank::clients::panel {

/// 128 random bits, in hexadecimal.
std::string newToken();

/// The token in `file`, so that links outlast a restart. If that holds none, or others may read it,
/// a new one is written there. Throws a Refusal if it cannot be.
std::string keptToken(const std::filesystem::path& file);

}  // namespace polebank::clients::panel
