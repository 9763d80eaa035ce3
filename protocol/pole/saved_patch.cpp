#include "protocol/pole/saved_patch.h"

#include <algorithm>
#include <optional>

#include "engine/limits.h"
#include "engine/refusal.h"
#include "protocol/pole/line.h"

namespace polebank::protocol {
namespace {

/// What follows "# polebank `keyword`", if that is how `line` begins.
std::optional<std::string_view> afterMark(std::string_view line, std::string_view keyword) {
  skipSpaces(line);
  if (!line.starts_with('#')) return std::nullopt;
  line.remove_prefix(1);
  for (const std::string_view word : {std::string_view("polebank"), keyword}) {
    skipSpaces(line);
    if (!equalIgnoringCase(takeWord(line), word)) return std::nullopt;
  }
  skipSpaces(line);
  return takeWord(line);
}

bool hasEndMark(std::string_view text) {
  while (!text.empty()) {
    const std::size_t start = text.rfind('\n') + 1;
    if (afterMark(text.substr(start), "end")) return true;
    text = text.substr(0, std::max<std::size_t>(start, 1) - 1);
  }
  return false;
}

}  // namespace

std::string asSavedPatch(std::string_view dump) {
  return fmt::format("# polebank format {}\n{}# polebank end\n", kSavedPatchVersion, dump);
}

bool checkSavedPatch(std::string_view name, std::string_view text) {
  const auto word = afterMark(text.substr(0, text.find('\n')), "format");
  if (!word) return false;
  const double version = numberIn(parseWord(*word)).value_or(0);
  if (version > kSavedPatchVersion) {
    throw NewerVersion(
        fmt::format("{} was saved in format {} by a newer Polebank; this one reads up to format {}",
                    name, printable(*word), kSavedPatchVersion));
  }
  if (version != kSavedPatchVersion) throw Refusal("there is no format {}", quote(*word));
  if (!hasEndMark(text)) throw Refusal("it has been cut short: '# polebank end' is missing");
  return true;
}

std::string checkPatchName(const Argument& given) {
  constexpr std::string_view kExtension = ".pole";
  const auto* text = std::get_if<std::string>(&given);
  if (text == nullptr && !numberIn(given)) throw Refusal("NAME must be text");
  std::string name = text != nullptr ? *text : formatArgument(given);
  if (name.ends_with(kExtension)) name.resize(name.size() - kExtension.size());
  if (name.starts_with('.') || name.starts_with('~') ||
      name.find_first_of("/\\") != std::string::npos) {
    throw Refusal("{} is a path; give the name of a patch in the patch folder", quote(name));
  }
  if (name.empty() || name.size() > limits::kMaxNameLength || printable(name) != name) {
    throw Refusal("a patch's name is printable text within the limit of {} bytes, unlike {}",
                  limits::kMaxNameLength, quote(name));
  }
  return name;
}

}  // namespace polebank::protocol
