#pragma once

#include <string>

namespace polebank::clients::panel {

/// Lines of half blocks, two modules high, in which the light modules are drawn. That suits a dark
/// terminal; `withColours` makes it so whatever the terminal's own are.
std::string drawQrCode(const std::string& text, bool withColours);

}  // namespace polebank::clients::panel
