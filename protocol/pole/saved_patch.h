// The form in which a patch is kept on disk, by /save and --state: a .pole file between two
// comments. The first gives the version, and the last shows that the file is whole.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "protocol/osc/message.h"

namespace polebank::protocol {

/// Goes up only when an older program would misread a newer file. Every version stays readable.
inline constexpr int kSavedPatchVersion = 1;

/// An intact file that this program is too old for, as opposed to a damaged one.
class NewerVersion : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

std::string asSavedPatch(std::string_view dump);

/// Whether decoded text was saved by us. Throws a Refusal if it was and has since been cut short,
/// or a NewerVersion that begins with `name`.
bool checkSavedPatch(std::string_view name, std::string_view text);

/// The NAME of a /save or a /load, without ".pole". Throws a Refusal unless it can only ever mean a
/// file directly inside the patch folder.
std::string checkPatchName(const Argument& given);

}  // namespace polebank::protocol
