#include "protocol/verbs.h"

#include "engine/control/checks.h"
#include "protocol/mapping/request.h"
#include "protocol/midi/receiver.h"
#include "protocol/native/request.h"
#include "protocol/native/tempo.h"
#include "protocol/watch/request.h"

namespace polebank::protocol {

bool isVerb(std::string_view address) {
  return findByName(native::verbs(), address) || findByName(mapping::verbs(), address) ||
         findByName(midi::verbs(), address) || findByName(native::tempoVerbs(), address) ||
         findByName(watch::verbs(), address);
}

bool hasFormOfPath(std::string_view address) {
  return address.find('/', 1) != std::string_view::npos && !address.starts_with("/midi/");
}

std::vector<std::string_view> verbNames() {
  return namesOf(native::verbs(), native::tempoVerbs(), mapping::verbs(), midi::verbs(),
                 watch::verbs());
}

std::vector<std::string> verbUsages() {
  std::vector<std::string> usages;
  const auto add = [&](const auto& verbs) {
    for (const auto& verb : verbs) usages.push_back(fmt::format("{} {}", verb.name, verb.usage));
  };
  add(native::verbs());
  add(native::tempoVerbs());
  add(mapping::verbs());
  add(midi::verbs());
  add(watch::verbs());
  return usages;
}

}  // namespace polebank::protocol
