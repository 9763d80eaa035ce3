#include "protocol/osc/pattern.h"

#include <algorithm>

#include "engine/refusal.h"
#include "engine/units/catalog.h"

namespace polebank::protocol {
namespace {

/// Bit n is set if the pattern so far can account for the first n characters of the name.
using Reach = std::bitset<limits::kMaxNameLength + 1>;

std::string_view takeUntil(std::string_view& text, char opening, char closing) {
  const std::size_t end = text.find(closing);
  if (end == std::string_view::npos) {
    throw Refusal("the pattern has a '{}' without its '{}'", opening, closing);
  }
  const std::string_view inside = text.substr(0, end);
  text.remove_prefix(end + 1);
  return inside;
}

std::bitset<256> parseSet(std::string_view list) {
  const bool isNegated = list.starts_with('!');
  if (isNegated) list.remove_prefix(1);
  std::bitset<256> set;
  while (!list.empty()) {
    const bool isRange = list.size() >= 3 && list[1] == '-';
    const auto last = static_cast<unsigned char>(list[isRange ? 2 : 0]);
    for (std::size_t c = static_cast<unsigned char>(list[0]); c <= last; ++c) set.set(c);
    list.remove_prefix(isRange ? 3 : 1);
  }
  return isNegated ? ~set : set;
}

std::vector<std::string> parseWords(std::string_view list) {
  std::vector<std::string> words(1);
  for (const char c : list) {
    if (c == ',') {
      words.emplace_back();
    } else {
      words.back() += c;
    }
  }
  return words;
}

}  // namespace

Pattern::Pattern(std::string_view text) {
  while (!text.empty()) {
    const char c = text.front();
    text.remove_prefix(1);
    if (c == '*' && !pieces_.empty() && pieces_.back().isStar) continue;
    Piece& piece = pieces_.emplace_back();
    switch (c) {
      case '*': piece.isStar = true; break;
      case '?': piece.characters.set(); break;
      case '[': piece.characters = parseSet(takeUntil(text, '[', ']')); break;
      case '{': piece.words = parseWords(takeUntil(text, '{', '}')); break;
      default: piece.characters.set(static_cast<unsigned char>(c));
    }
  }
}

bool Pattern::matches(std::string_view name) const {
  if (name.size() > limits::kMaxNameLength) return false;
  Reach reach(1);
  for (const Piece& piece : pieces_) {
    Reach next;
    steps_ += (name.size() + 1) * (piece.words.size() + 1);
    for (std::size_t n = 0; n <= name.size(); ++n) {
      if (!reach[n]) continue;
      if (piece.isStar) {
        next = Reach().set() << n;
        break;
      }
      if (n < name.size() && piece.characters[static_cast<unsigned char>(name[n])]) next.set(n + 1);
      for (const std::string& word : piece.words) {
        if (name.substr(n).starts_with(word)) next.set(n + word.size());
      }
    }
    if (next.none()) return false;
    reach = next;
  }
  return reach[name.size()];
}

bool isPattern(std::string_view address) {
  return address.find_first_of("*?[{") != std::string_view::npos;
}

std::vector<std::string> expandAddress(std::string_view address, const Patch& patch) {
  if (!isPattern(address)) return {std::string(address)};
  if (address.size() > kMaxPatternLength) {
    throw Refusal("the pattern is longer than the limit of {} characters", kMaxPatternLength);
  }
  const Path path(address);
  const Pattern instrumentPattern(path.instrument);
  const Pattern nodePattern(path.node);
  const Pattern inputPattern(path.port);

  std::vector<std::string> paths;
  const auto addInputs = [&](Node& node) {
    if (path.port.empty() && node.type == &controlUnit()) paths.push_back(node.path());
    for (std::size_t port = 0; !path.port.empty() && port < node.inputs.size(); ++port) {
      if (inputPattern.matches(node.type->inputs[port].name)) {
        paths.push_back(InputPort{&node, port}.path());
      }
    }
  };
  const auto checkWork = [&] {
    if (paths.size() > kMaxPatternMatches) {
      throw Refusal("the pattern matches more than the limit of {} inputs", kMaxPatternMatches);
    }
    if (instrumentPattern.steps() + nodePattern.steps() + inputPattern.steps() > kMaxPatternSteps) {
      throw Refusal("the pattern takes more than the limit of {} steps to match", kMaxPatternSteps);
    }
  };
  for (const auto& [instrumentName, instrument] : patch.instrumentsByName()) {
    checkWork();
    if (!instrumentPattern.matches(instrumentName)) continue;
    for (const auto& [nodeName, node] : instrument->nodes) {
      if (nodePattern.matches(nodeName)) addInputs(*node);
      checkWork();
    }
  }
  if (paths.empty()) throw Refusal("the pattern {} matches no input", quote(address));
  return paths;
}

}  // namespace polebank::protocol
