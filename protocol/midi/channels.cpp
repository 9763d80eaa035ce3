#include "protocol/midi/channels.h"

#include <algorithm>

namespace polebank::protocol::midi {
namespace {

constexpr int kTop7 = 127;
constexpr int kTop14 = 16'383;
constexpr int kCentre14 = 8'192;
constexpr double kMemberBendRange = 48;

enum Registered : std::uint8_t { kBendRange = 0, kFineTuning = 1, kCoarseTuning = 2, kZone = 6 };

/// -1 to 1, with both ends and the centre exact.
double centred(double value, double centre) {
  return (value - centre) / (value < centre ? centre : centre - 1);
}

}  // namespace

std::optional<Movement> Channels::control(Event event, bool mayBeFine) {
  Channel& channel = channels_.at(event.channel());
  int number = event.first;
  if (number >= kNrpnLow && number <= kRpnHigh) {
    select(channel, event);
    return std::nullopt;
  }
  const bool isData =
      number == kData || number == kFineData || number == kIncrement || number == kDecrement;
  if (isData && channel.parameter != kNoParameter) return enterData(event);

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

void Channels::select(Channel& channel, Event event) {
  const bool isHigh = event.first == kNrpnHigh || event.first == kRpnHigh;
  channel.parameter = isHigh ? event.second * 128 + channel.parameter % 128
                             : channel.parameter / 128 * 128 + event.second;
  channel.isRegistered = event.first >= kRpnLow;
  channel.data = 0;
}

std::optional<Movement> Channels::enterData(Event event) {
  Channel& channel = channels_.at(event.channel());
  if (event.first == kData) channel.data = event.second * 128;
  if (event.first == kFineData) channel.data = channel.data / 128 * 128 + event.second;
  const bool isStep = event.first >= kIncrement;
  if (isStep) {
    channel.data = std::clamp(channel.data + (event.first == kIncrement ? 1 : -1), 0, kTop14);
  }

  if (!channel.isRegistered) {
    // A device that sends only the high seven bits must still reach the top.
    if (event.first == kFineData) channel.hasFine[kData] = true;
    const double top = channel.hasFine[kData] || isStep ? kTop14 : kTop7 * 128;
    return Movement{"nrpn/" + std::to_string(channel.parameter), std::min(channel.data / top, 1.0)};
  }
  if (!isStep) setRegistered(event.channel());
  return std::nullopt;
}

void Channels::setRegistered(int channel) {
  Channel& own = channels_.at(channel);
  const int coarse = own.data / 128;
  const std::optional<int> master = zones_.masterOf(channel);
  switch (own.parameter) {
    case kBendRange:
      // The members of a zone share one range.
      for (int other = 0; other < kChannels; ++other) {
        if (other == channel || (master && zones_.masterOf(other) == master)) {
          channels_.at(other).bendRange = coarse + own.data % 128 / 100.0;
        }
      }
      break;
    case kFineTuning: own.fineTuning = static_cast<double>(own.data - kCentre14) / kCentre14; break;
    case kCoarseTuning: own.coarseTuning = coarse - 64; break;
    case kZone:
      if (channel == Zones::kLowerMaster || channel == Zones::kUpperMaster) {
        setZone(channel, std::min(coarse, kChannels - 1));
      }
      break;
    default: break;
  }
}

void Channels::setZone(int master, int members) {
  const Zones before = zones_;
  zones_.set(master, members);
  for (int channel = 0; channel < kChannels; ++channel) {
    const std::optional<int> own = zones_.masterOf(channel);
    if (own == master) {
      channels_.at(channel).bendRange = kMemberBendRange;
    } else if (own != before.masterOf(channel) || (channel == master && members > 0)) {
      channels_.at(channel).bendRange = Channel{}.bendRange;
    }
  }
}

void Channels::express(int channel, int controller, double position) {
  Channel& own = channels_.at(channel);
  if (controller == kVolume) own.volume = position;
  if (controller == kExpression) own.expression = position;
  if (controller == kTimbre) own.timbre = position;
  if (controller == kPan) own.pan = centred(position * kTop7, 64);
}

void Channels::bend(int channel, int value) {
  channels_.at(channel).wheel = centred(value, kCentre14);
}

void Channels::reset(int channel) {
  Channel& own = channels_.at(channel);
  own.wheel = own.pressure = 0;
  own.expression = 1;
  own.parameter = kNoParameter;
}

/// Volume and expression are squared, as General MIDI asks.
Expression Channels::expressionOf(int channel) const {
  const Channel& own = channels_.at(channel);
  const double level = own.volume * own.expression;
  return {own.wheel * own.bendRange + own.coarseTuning + own.fineTuning, own.pressure, own.timbre,
          level * level, own.pan};
}

}  // namespace polebank::protocol::midi
