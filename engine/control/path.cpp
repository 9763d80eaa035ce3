#include "engine/control/path.h"

#include <algorithm>

#include "engine/limits.h"
#include "engine/refusal.h"

namespace polebank {

Path::Path(std::string_view whole) : text(whole) {
  if (!whole.starts_with('/')) {
    throw Refusal("{} is not a path; did you mean '/{}'?", quote(whole), printable(whole));
  }
  for (std::string_view* part : {&instrument, &node, &port}) {
    whole.remove_prefix(1);
    *part = whole.substr(0, whole.find('/'));
    if (part->empty()) throw Refusal("the path {} has an empty part", quote(text));
    whole.remove_prefix(part->size());
    if (whole.empty()) return;
  }
  throw Refusal("the path {} has more parts than /instrument/node/port", quote(text));
}

void checkName(std::string_view name) {
  if (name.size() > limits::kMaxNameLength) {
    throw Refusal("the name {} is longer than the limit of {} characters", quote(name),
                  limits::kMaxNameLength);
  }
  const auto isAllowed = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' ||
           c == '-' || c == '.';
  };
  if (!std::ranges::all_of(name, isAllowed)) {
    throw Refusal("the name {} may hold only ASCII letters, digits, '_', '-' and '.'", quote(name));
  }
}

}  // namespace polebank
