#include "protocol/midi/routes.h"

#include <algorithm>
#include <array>

#include "engine/refusal.h"
#include "protocol/native/presets.h"

namespace polebank::protocol::midi {
namespace {

/// The nearest of our three drums to a General MIDI percussion key.
std::string_view drumFor(int key) {
  constexpr std::array kLow{35, 36, 41, 43, 45, 47, 48, 50};  // bass drums and toms
  if (std::ranges::count(kLow, key) > 0) return "kick";
  return key >= 37 && key <= 40 ? "snare" : "hat";
}

}  // namespace

void Routes::add(Arguments& arguments, bool isExclusive) {
  const std::string& name = arguments.text("INSTRUMENT");
  Route route;
  if (!arguments.done()) route.channel = arguments.integer("CHANNEL", 0, kChannels);
  if (!arguments.done()) {
    route.lowestKey = arguments.wholeKey("LOWEST", 0, kKeys - 1);
    route.highestKey = arguments.wholeKey("HIGHEST", route.lowestKey, kKeys - 1);
  }
  arguments.finish();
  std::vector<Route> routes = routes_.value_or(std::vector<Route>{});
  if (routes.size() == kMaxRoutes) throw Refusal("the limit of {} routes is reached", kMaxRoutes);
  route.instrument = provideInstrument(controller_, name).name;

  std::erase_if(routes, [&](const Route& each) {
    return each == route || (isExclusive && (route.channel == 0 || each.channel == 0 ||
                                             each.channel == route.channel));
  });
  routes.push_back(std::move(route));
  routes_ = std::move(routes);
}

void Routes::remove(Arguments& arguments) {
  if (arguments.done()) {
    routes_.emplace();
    return;
  }
  const std::string& path = arguments.text("INSTRUMENT");
  const std::string_view name = Path(path).instrument;
  const int channel = arguments.done() ? 0 : arguments.integer("CHANNEL", 0, kChannels);
  arguments.finish();
  const auto goes = [&](const Route& each) {
    return each.instrument == name && (channel == 0 || each.channel == channel);
  };
  if (!routes_ || std::erase_if(*routes_, goes) == 0) {
    throw Refusal("there is no such route to {}", quote(path));
  }
}

void Routes::markStandIn(Arguments& arguments) {
  const std::string& path = arguments.text("INSTRUMENT");
  arguments.finish();
  standIns_.insert(controller_.patch().instrument(Path(path)).id);
}

bool Routes::isPatchsOwn(const Instrument* instrument) const {
  return instrument != nullptr && !instrument->isMain() && !instrument->isLeaving() &&
         !standIns_.contains(instrument->id);
}

/// The patch's first instrument, so that a patch and a keyboard need nothing more, but a song's
/// drums go only to a drum. What the patch lacks is built in.
std::string Routes::chooseDefault(bool isDrums, int key) {
  const Patch& patch = controller_.patch();
  const std::string_view preset = isDrums ? drumFor(key) : kDefaultPreset;
  for (const std::string_view name : {std::string_view("drums"), preset}) {
    if (isDrums && isPatchsOwn(patch.findInstrument(name))) return std::string(name);
  }
  for (const auto& instrument : patch.instruments()) {
    if (!isPatchsOwn(instrument.get())) continue;
    const std::string& name = instrument->name;
    if (!isDrums || name == "kick" || name == "snare" || name == "hat") return name;
    break;
  }
  const Instrument& standIn = provideInstrument(controller_, preset);
  standIns_.insert(standIn.id);
  return standIn.name;
}

std::vector<std::string> Routes::instrumentsFor(const Channels& channels, int channel, int key) {
  if (!routes_) return {chooseDefault(channels.isDrums(channel), key)};
  const std::optional<int> master = channels.zones().masterOf(channel);
  // A song's second drum part plays the kit of channel 10, unless it has a route of its own.
  if (channels.isDrums(channel) &&
      std::ranges::count(*routes_, channel + 1, &Route::channel) == 0) {
    channel = kDrumChannel;
  }
  std::vector<std::string> names;
  for (const Route& route : *routes_) {
    const bool hears =
        route.channel == 0 || route.channel == channel + 1 || route.channel - 1 == master;
    if (hears && key >= route.lowestKey && key <= route.highestKey &&
        std::ranges::count(names, route.instrument) == 0) {
      names.push_back(route.instrument);
    }
  }
  return names;
}

std::vector<Message> Routes::dump() const {
  std::vector<Message> messages;
  if (!routes_) {
    for (const auto& [name, instrument] : controller_.patch().instrumentsByName()) {
      if (standIns_.contains(instrument->id)) {
        messages.push_back({"/midi/standin", {instrument->path()}});
      }
    }
    return messages;
  }
  for (const Route& route : *routes_) {
    if (controller_.patch().findInstrument(route.instrument) == nullptr) continue;
    messages.push_back({"/midi/route",
                        {"/" + route.instrument, std::int64_t{route.channel},
                         std::int64_t{route.lowestKey}, std::int64_t{route.highestKey}}});
  }
  if (messages.empty()) messages.push_back({"/midi/unroute", {}});
  return messages;
}

}  // namespace polebank::protocol::midi
