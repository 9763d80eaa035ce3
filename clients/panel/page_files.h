// The files of clients/panel/page/, which the build puts into the program.
#pragma once

#include <string_view>

#include "clients/panel/http.h"

namespace polebank::clients::panel {

/// No instrument can be called "~", so these paths are never OSCQuery's.
inline constexpr std::string_view kPagePrefix = "/~/";

/// `name` is a path within that folder. While POLEBANK_PAGE_FOLDER names a folder, the file is read
/// from there, so that the page can be edited without a build.
Response pageFile(std::string_view name);

}  // namespace polebank::clients::panel
