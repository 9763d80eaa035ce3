#include "protocol/native/arguments.h"

#include <cmath>

#include "engine/control/checks.h"
#include "protocol/pole/key_name.h"
#include "protocol/pole/words.h"

namespace polebank::protocol {

namespace {

int checkWhole(std::string_view name, double value, int low, int high) {
  if (checkWithin(name, value, low, high) != std::floor(value)) {
    throw Refusal("{} must be a whole number, not {}", name, value);
  }
  return static_cast<int>(value);
}

}  // namespace

Arguments::Arguments(const Message& message, std::string_view usage)
    : message_(message), usage_(usage) {
  skipBrackets();
}

bool Arguments::isBracket(std::size_t index, char tag) const {
  if (index >= message_.arguments.size()) return false;
  const auto* other = std::get_if<OtherArgument>(&message_.arguments[index]);
  return other != nullptr && other->tag == tag;
}

void Arguments::skipBrackets() {
  while (isBracket(next_, '[') || isBracket(next_, ']')) ++next_;
}

std::vector<Argument> Arguments::oneOrArray() {
  // The brackets have been skipped by now, so they are looked for behind.
  const bool isArray = isBracket(next_ - 1, '[');
  std::vector<Argument> items;
  if (isBracket(next_ - 1, ']')) return items;
  while (!done() && (items.empty() || (isArray && !isBracket(next_ - 1, ']')))) {
    items.push_back(any("VALUE"));
  }
  return items;
}

std::vector<Argument> Arguments::rest() {
  std::vector<Argument> items;
  while (!done()) items.push_back(any("ARG"));
  return items;
}

const Argument& Arguments::any(std::string_view name) {
  if (done()) {
    throw Refusal("{} is missing from {} {}", printable(name), printable(message_.address), usage_);
  }
  const Argument& argument = message_.arguments[next_++];
  skipBrackets();
  return argument;
}

double Arguments::number(std::string_view name) {
  const Argument& argument = any(name);
  const std::optional<double> value = numberIn(argument);
  if (!value) refuseAsNumber(name, argument);
  return *value;
}

int Arguments::integer(std::string_view name, int low, int high) {
  return checkWhole(name, number(name), low, high);
}

double Arguments::key(std::string_view name) {
  const Argument& argument = any(name);
  if (const std::optional<double> value = numberIn(argument)) return *value;
  const auto* text = std::get_if<std::string>(&argument);
  if (text == nullptr || parseNumber(*text) || text->find(',') != std::string::npos) {
    refuseAsNumber(name, argument);
  }
  if (const std::optional<int> named = parseKeyName(*text)) return *named;
  throw Refusal("{} must be a number, or a note name with its octave such as C4 or F#3, not {}",
                name, quote(*text));
}

int Arguments::wholeKey(std::string_view name, int low, int high) {
  return checkWhole(name, key(name), low, high);
}

const std::string& Arguments::text(std::string_view name) {
  const Argument& argument = any(name);
  if (const auto* text = std::get_if<std::string>(&argument)) return *text;
  throw Refusal("{} must be text, not {}, in {} {}", name, describe(argument),
                printable(message_.address), usage_);
}

std::size_t Arguments::choice(std::string_view name, const std::vector<std::string_view>& choices) {
  return checkChoice(name, text(name), choices);
}

void Arguments::finish() const {
  if (done()) return;
  throw Refusal("{} is one argument too many for {}{}{}", describe(message_.arguments[next_]),
                printable(message_.address), usage_.empty() ? "" : " ", usage_);
}

}  // namespace polebank::protocol
