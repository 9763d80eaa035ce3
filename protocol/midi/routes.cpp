#include "protocol/midi/routes.h"

#include <algorithm>
#include <utility>

#include "engine/refusal.h"
#include "protocol/native/presets.h"

namespace polebank::protocol::midi {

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

void Routes::switchGeneralMidi(Arguments& arguments) {
  // A toggle on a controller sends a number.
  Arguments ahead = arguments;
  const std::optional<double> number = ahead.done() ? 1 : numberIn(ahead.any("on or off"));
  const bool isOn = number ? *number != 0 : arguments.choice("switch", {"off", "on"}) == 1;
  ahead.finish();
  if (isOn) generalMidi_.provideEffects();
  isGeneralMidi_ = isOn;
}

void Routes::followProgram(int channel) {
  if (!isGeneralMidi_ || channels_.isDrums(channel)) return;
  provideGeneralMidi(channel, presetOfProgram(channels_.programOf(channel)));
}

void Routes::followSends(ChannelSet channels) {
  for (int channel = 0; isGeneralMidi_ && channel < kChannels; ++channel) {
    if (channels[channel]) generalMidi_.followSends(channel);
  }
}

void Routes::startOver() {
  clear();
  isGeneralMidi_ = false;
}

bool Routes::isPatchsOwn(const Instrument* instrument) const {
  return instrument != nullptr && !instrument->isMain() && !instrument->isLeaving() &&
         !standIns_.contains(instrument->id);
}

const Instrument* Routes::firstOfPatch() const {
  for (const auto& instrument : controller_.patch().instruments()) {
    if (isPatchsOwn(instrument.get())) return instrument.get();
  }
  return nullptr;
}

std::string Routes::provide(std::string_view preset) {
  const Instrument& standIn = provideInstrument(controller_, preset);
  standIns_.insert(standIn.id);
  return standIn.name;
}

/// The patch's first instrument, so that a patch and a keyboard need nothing more, but a song's
/// drums go only to a drum. What the patch lacks is built in.
Routes::Choice Routes::chooseDefault(bool isDrums, int key) {
  const Instrument* first = firstOfPatch();
  if (!isDrums) return {{first != nullptr ? first->name : provide(kDefaultPreset)}};
  if (isPatchsOwn(controller_.patch().findInstrument("drums"))) return {{"drums"}};
  const Drum* drum = findDrum(key) != nullptr ? findDrum(key) : findDrum(kClosedHatKey);
  const bool isFirstADrum =
      first != nullptr && (first->name == "kick" || first->name == "snare" || first->name == "hat");
  if (isPatchsOwn(controller_.patch().findInstrument(drum->preset))) {
    return {{std::string(drum->preset)}, drum};
  }
  if (isFirstADrum) return {{first->name}};
  return {{provide(drum->preset)}, drum};
}

std::string Routes::provideGeneralMidi(int channel, std::string_view preset) {
  const Instrument& standIn = generalMidi_.provide(channel, preset);
  standIns_.insert(standIn.id);
  return standIn.name;
}

Routes::Choice Routes::chooseGeneralMidi(int channel, int key) {
  const Drum* drum = channels_.isDrums(channel) ? findDrum(key) : nullptr;
  if (channels_.isDrums(channel) && drum == nullptr) return {};
  const int owner = channels_.zones().masterOf(channel).value_or(channel);
  const std::string_view preset =
      drum != nullptr ? drum->preset : presetOfProgram(channels_.programOf(owner));
  return {{provideGeneralMidi(owner, preset)}, drum, GeneralMidi::kDefaultVolume};
}

Routes::Choice Routes::choose(int channel, int key) {
  std::vector<std::string> routed = routedTo(channel, key);
  if (routed.empty() && isGeneralMidi_) return chooseGeneralMidi(channel, key);
  if (!routes_) return chooseDefault(channels_.isDrums(channel), key);
  return {std::move(routed)};
}

bool Routes::isOfKit(int channel, int key) const {
  return channels_.isDrums(channel) &&
         (!routes_ || (isGeneralMidi_ && routedTo(channel, key).empty()));
}

std::vector<std::string> Routes::routedTo(int channel, int key) const {
  if (!routes_) return {};
  const std::optional<int> master = channels_.zones().masterOf(channel);
  // A song's second drum part plays the kit of channel 10, unless it has a route of its own.
  if (channels_.isDrums(channel) &&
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
  } else {
    for (const Route& route : *routes_) {
      if (controller_.patch().findInstrument(route.instrument) == nullptr) continue;
      messages.push_back({"/midi/route",
                          {"/" + route.instrument, std::int64_t{route.channel},
                           std::int64_t{route.lowestKey}, std::int64_t{route.highestKey}}});
    }
    if (messages.empty()) messages.push_back({"/midi/unroute", {}});
  }
  if (isGeneralMidi_) messages.push_back({"/midi/gm", {}});
  return messages;
}

}  // namespace polebank::protocol::midi
