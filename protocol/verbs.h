// The messages that are known by name, such as /new, in all dialects but scsynth's.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace polebank::protocol {

bool isVerb(std::string_view address);

/// Whether it could be the path of a control or an input, which no verb could.
bool hasFormOfPath(std::string_view address);

std::vector<std::string_view> verbNames();

/// Each name with its arguments.
std::vector<std::string> verbUsages();

}  // namespace polebank::protocol
