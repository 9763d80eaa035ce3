#include "protocol/midi/channels.h"

#include <algorithm>

namespace polebank::protocol::midi {
namespace {

constexpr int kMemberBendRange = 48;

/// -1 to 1, with both ends and the centre exact.
double centred(double value, double centre) {
  return (value - centre) / (value < centre ? centre : centre - 1);
}

}  // namespace

std::optional<Movement> Channels::control(Event event, bool mayBeFine) {
  Channel& channel = channels_.at(event.channel());
  int number = event.first;
  if (number >= kNrpnLow && number <= kRpnHigh) {
    channel.parameters.select(event);
    return std::nullopt;
  }
  const bool isData =
      number == kData || number == kFineData || number == kIncrement || number == kDecrement;
  if (isData && channel.parameters.hasSelection()) return enterData(event);

  if (number == kBank) soundModule_.selectBank(event.channel(), event.second);

  double position = static_cast<double>(event.second) / kTop7;
  if (number < kFirstFine) {
    channel.coarse.at(number) = event.second;
    channel.hasCoarse[number] = true;
    if (channel.hasFine[number]) position = event.second * 128.0 / kTop14;
  } else if (number < kSustain && mayBeFine && channel.hasCoarse[number - kFirstFine]) {
    number -= kFirstFine;
    channel.hasFine[number] = true;
    position = (channel.coarse.at(number) * 128.0 + event.second) / kTop14;
  }
  return Movement{"cc/" + std::to_string(number), position, number};
}

std::optional<Movement> Channels::enterData(Event event) {
  const int channel = event.channel();
  const auto [isRegistered, number, value] = channels_.at(channel).parameters.enter(event);
  if (!isRegistered) {
    return Movement{"nrpn/" + std::to_string(number), static_cast<double>(value) / kTop14};
  }
  const std::optional<int> master = zones_.masterOf(channel);
  if (number == Parameters::kBendRange && master) {
    // The members of a zone share one range.
    for (int other = 0; other < kChannels; ++other) {
      if (zones_.masterOf(other) != master) continue;
      channels_.at(other).parameters.set(Parameters::kBendRange, value);
    }
  }
  const bool isAtAnEnd = channel == Zones::kLowerMaster || channel == Zones::kUpperMaster;
  if (number == Parameters::kZone && event.first == kData && isAtAnEnd) {
    setZone(channel, std::min(high7(value), kChannels - 1));
  }
  return std::nullopt;
}

void Channels::setBendRange(int channel, int semitones) {
  channels_.at(channel).parameters.set(Parameters::kBendRange, join7(semitones, 0));
}

void Channels::setZone(int master, int members) {
  const Zones before = zones_;
  zones_.set(master, members);
  for (int channel = 0; channel < kChannels; ++channel) {
    const std::optional<int> own = zones_.masterOf(channel);
    if (own == master) {
      setBendRange(channel, kMemberBendRange);
    } else if (own != before.masterOf(channel) || (channel == master && members > 0)) {
      setBendRange(channel, kUsualBendRange);
    }
  }
}

void Channels::express(int channel, int controller, double position) {
  Channel& own = channels_.at(channel);
  if (controller == kModulation) own.wheel = position;
  if (controller == kVolume) own.volume = position;
  if (controller == kExpression) own.expression = position;
  if (controller == kTimbre) own.timbre = position;
  if (controller == kReverbSend) own.sends.reverb = position;
  if (controller == kChorusSend) own.sends.chorus = position;
  if (controller == kPan) own.pan = centred(position * kTop7, kCentre7);
}

void Channels::bend(int channel, int value) {
  channels_.at(channel).bend = centred(value, kCentre14);
}

void Channels::reset(int channel) {
  Channel& own = channels_.at(channel);
  own.bend = own.wheel = own.pressure = 0;
  own.expression = 1;
  own.coarse.at(kModulation) = 0;
  own.coarse.at(kExpression) = kTop7;
  own.parameters.deselect();
}

void Channels::resetAll(sysex::Standard standard) {
  channels_ = {};
  soundModule_ = SoundModule(standard);
  for (int channel = 0; channel < kChannels; ++channel) {
    if (zones_.masterOf(channel)) setBendRange(channel, kMemberBendRange);
  }
}

/// Volume and expression are squared, as General MIDI asks.
Expression Channels::expressionOf(int channel, double defaultVolume) const {
  const Channel& own = channels_.at(channel);
  const double level = own.volume.value_or(defaultVolume) * own.expression;
  return {own.bend * own.parameters.bendRange() + own.parameters.tuning(),
          own.pressure,
          own.timbre,
          level * level,
          own.pan,
          own.wheel};
}

Expression Channels::expressionAbove(int channel) const {
  if (channel == Note::kNoChannel) return {.bend = soundModule_.semitones()};
  const Expression all{.bend = isDrums(channel) ? 0 : soundModule_.semitones(),
                       .gain = soundModule_.gain()};
  const std::optional<int> master = zones_.masterOf(channel);
  return master ? all.plus(expressionOf(*master)) : all;
}

/// In MPE a channel goes to the next note as soon as its key is up, whatever the pedals hold.
void Channels::follow(Note& note) const {
  if (note.channel == Note::kNoChannel) return;
  if (note.hold == Hold::kKey || !zones_.masterOf(note.channel)) {
    note.expression = expressionOf(note.channel, note.defaultVolume);
  }
}

std::optional<int> Channels::tuningProgramOf(int channel) const {
  const std::optional<int> own = channels_.at(channel).parameters.tuningProgram();
  const std::optional<int> master = zones_.masterOf(channel);
  return own || !master ? own : channels_.at(*master).parameters.tuningProgram();
}

bool Channels::isDrums(int channel) const {
  return soundModule_.isDrums(channel) && !zones_.masterOf(channel);
}

}  // namespace polebank::protocol::midi
