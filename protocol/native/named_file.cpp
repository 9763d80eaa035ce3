#include "protocol/native/named_file.h"

#include <algorithm>
#include <variant>
#include <vector>

#include "engine/control/checks.h"
#include "engine/units/catalog.h"
#include "protocol/native/arguments.h"
#include "protocol/native/request.h"

namespace polebank::protocol {
namespace {

bool isWord(const Argument& argument, std::string_view word) {
  const auto* text = std::get_if<std::string>(&argument);
  return text != nullptr && equalIgnoringCase(*text, word);
}

/// Reads up to the PATH of the /new that a /map or a /learn would have a button send, if it does.
bool skipToStoredNew(Arguments& arguments, bool hasSource) {
  if (hasSource) arguments.any("SOURCE");
  const Argument& target = arguments.any("PATH");
  return isWord(isWord(target, "send") ? arguments.any("ADDRESS") : target, "/new");
}

}  // namespace

std::optional<NamedFile> fileNamedBy(const Message& message) {
  const auto is = [&](std::string_view verb) { return equalIgnoringCase(message.address, verb); };
  const bool isStored = is("/map") || is("/learn");
  if (!isStored && !is("/new")) return std::nullopt;
  const auto isKeyword = [](const Argument& word) { return isWord(word, kFileSettingName); };
  if (std::ranges::none_of(message.arguments, isKeyword)) return std::nullopt;
  try {
    Arguments arguments(message, "");
    if (isStored && !skipToStoredNew(arguments, is("/map"))) return std::nullopt;
    arguments.text("PATH");
    const UnitType& type = findUnitType(arguments.text("TYPE"));
    if (type.fileUse == nullptr) return std::nullopt;

    std::optional<NamedFile> file;
    std::vector<command::Option> others;
    while (!arguments.done()) {
      const Argument& name = message.arguments[arguments.place()];
      if (isStored && (isWord(name, "from") || isWord(name, "when"))) break;  // the map's own
      if (isKeyword(name) && !file) {
        arguments.any("NAME");
        const std::size_t place = arguments.place();
        const auto* text = std::get_if<std::string>(&arguments.any(kFileSettingName));
        if (text == nullptr) return std::nullopt;
        file = {*text, FileUse::kOnce, place};
      } else {
        others.push_back(native::parseOption(arguments));
      }
    }
    if (file) file->use = type.fileUse(checkOptions(type, others).settings);
    return file;
  } catch (const Refusal&) {
    return std::nullopt;  // its dialect will say why
  }
}

void supplyFiles(Score& score, const FileSupply& supply) {
  score.amend([&](Message& message) {
    if (const auto file = fileNamedBy(message)) message.arguments[file->argument] = supply(*file);
  });
}

std::shared_ptr<const SoundFile> standInFor(const NamedFile& file) {
  return std::make_shared<const SoundFile>(SoundFile{.name = file.name});
}

void forEachFile(const Score& score, const std::function<void(const SoundFile&)>& visit) {
  for (const Score::Event& event : score.events()) {
    for (const Argument& argument : event.message.arguments) {
      if (const auto* file = std::get_if<std::shared_ptr<const SoundFile>>(&argument))
        visit(**file);
    }
  }
}

}  // namespace polebank::protocol
