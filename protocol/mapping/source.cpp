#include "protocol/mapping/source.h"

#include <algorithm>
#include <string_view>

#include "engine/refusal.h"
#include "protocol/pole/key_name.h"

namespace polebank::protocol {
namespace {

constexpr std::size_t kLongestAddress = 256;

}  // namespace

MapSource MapSource::parse(const std::string& text) {
  if (!text.starts_with('/') || text.size() > kLongestAddress) {
    throw Refusal("a source is an OSC address of up to {} characters, unlike {}", kLongestAddress,
                  quote(text));
  }
  if (const std::size_t key = text.rfind('/') + 1;
      text.starts_with("/midi/") && text.substr(0, key).ends_with("/note/")) {
    if (const std::optional<int> number = parseKeyName(text.substr(key))) {
      return {text.substr(0, key) + std::to_string(*number), 0};
    }
  }
  if (text.size() < 3 || text[text.size() - 2] != ':') return {text, 0};
  const std::size_t place = std::string_view("123456789xy").find(text.back());
  if (place == std::string_view::npos) return {text, 0};
  return {text.substr(0, text.size() - 2), place % kMostArguments};
}

std::string MapSource::text() const {
  const bool isPlain = argument == 0 && parse(address).address == address;
  return isPlain ? address : fmt::format("{}:{}", address, argument + 1);
}

bool MapSource::isMeantBy(const std::vector<Argument>& arguments) const {
  // A controller may send as a float what its map has as an integer.
  const auto isSame = [](const Argument& a, const Argument& b) {
    return numberIn(a) ? numberIn(a) == numberIn(b) : a == b;
  };
  return std::ranges::mismatch(index, arguments, isSame).in1 == index.end();
}

bool isControllerNoise(const Message& message) {
  const std::string& address = message.address;
  const bool isPage = message.arguments.empty() && address.size() > 1 &&
                      address.find_first_not_of("0123456789", 1) == std::string::npos;
  return isPage || address == "/accxyz" || address == "/ping" || address.ends_with("/z");
}

}  // namespace polebank::protocol
