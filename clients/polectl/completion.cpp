#include "clients/polectl/completion.h"

#include <iterator>
#include <set>
#include <sstream>

#include "engine/control/checks.h"
#include "engine/units/catalog.h"
#include "protocol/native/presets.h"
#include "protocol/verbs.h"

namespace polebank::clients {
namespace {

using Words = std::vector<std::string>;
using Names = std::vector<std::string_view>;

Names optionsOfNew(const Words& before) {
  const bool isInstrument = before.size() > 2 && before[2] == "instrument";
  Names names;
  if (before.size() == 2) names.emplace_back("instrument");
  if (isInstrument && before.size() % 2 == 1) return {"voices", "preset"};
  if (isInstrument && before.back() == "preset") return namesOf(protocol::presets());
  for (const UnitType* type : unitTypes()) {
    if (before.size() == 2 && !isBuiltIn(*type)) names.push_back(type->name);
    if (before.size() == 2 || type->name != before[2]) continue;
    if (before.size() % 2 == 1) return namesOf(type->inputs, type->settings);
    if (const auto setting = findByName(type->settings, before.back())) {
      return type->settings[*setting].choices;
    }
  }
  return names;
}

void addPathsOf(const Node& node, const Words& before, const std::string& word,
                std::set<std::string>& out) {
  const std::string verb = before.empty() ? "" : before[0];
  const bool isPatching = verb == "/connect" || verb == "/disconnect";
  if (!word.starts_with(node.path() + "/")) {
    const bool isWhole = isPatching || verb == "/free" || node.type == &controlUnit();
    out.insert(node.path() + (isWhole ? "" : "/"));
    return;
  }
  const bool wantsOutput = isPatching && before.size() == 1;
  for (const auto port : wantsOutput ? namesOf(node.type->outputs) : namesOf(node.type->inputs)) {
    out.insert(node.path() + "/" + std::string(port));
  }
}

void addPaths(const Words& before, const std::string& word, const Patch& patch,
              std::set<std::string>& out) {
  const std::string verb = before.empty() ? "" : before[0];
  const bool wantsInstrument =
      verb == "/note" || verb == "/controls" || verb == "/free" || verb.starts_with("/midi/");
  for (const auto& [name, instrument] : patch.instrumentsByName()) {
    if (word.starts_with(instrument->path() + "/")) {
      for (const auto& [nodeName, node] : instrument->nodes) addPathsOf(*node, before, word, out);
    } else {
      out.insert(instrument->path() + (wantsInstrument ? "" : "/"));
    }
  }
}

}  // namespace

Words complete(const std::string& line, const Patch& patch) {
  const std::size_t start = line.find_last_of(" \t") + 1;
  const std::string word = line.substr(start);
  std::istringstream stream(line.substr(0, start));
  Words before{std::istream_iterator<std::string>(stream), {}};
  if (!before.empty() && before[0].starts_with('@')) before.erase(before.begin());

  std::set<std::string> candidates;
  Names names;
  if (before.size() >= 2 && before[0] == "/new") {
    names = optionsOfNew(before);
  } else {
    addPaths(before, word, patch, candidates);
    if (before.empty()) names = protocol::verbNames();
    if (before.size() == 3 && !protocol::isVerb(before[0])) names = {"lin", "exp", "smooth"};
  }
  for (const std::string_view name : names) candidates.emplace(name);
  std::erase_if(candidates, [&](const std::string& each) { return !each.starts_with(word); });
  return {candidates.begin(), candidates.end()};
}

}  // namespace polebank::clients
