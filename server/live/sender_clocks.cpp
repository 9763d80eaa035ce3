#include "server/live/sender_clocks.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace polebank::server {
namespace {

using protocol::Timetag;

constexpr double kJudgingSeconds = 1;
constexpr std::size_t kMostNewcomers = 1'024;

/// The leads of a sender whose clock is right. Some stamp a message with the time of sending.
constexpr double kLeastLead = -0.1;
constexpr double kMostLead = 1;

/// What a corrected sender's least lead is made, so that a network's jitter makes nothing late.
constexpr double kCorrectedLead = 0.1;

/// Two crystals drift apart by less than this, and a tempo that is off by as much is not heard.
constexpr double kLargestTrim = 500e-6;

constexpr double kYearSeconds = 365.25 * 86'400;

bool isPlausible(double lead) {
  return lead >= kLeastLead && lead <= kMostLead;
}

std::string describeSpan(double seconds) {
  if (seconds < 120) return fmt::format("{:.1f} seconds", seconds);
  if (seconds < 2 * 3'600) return fmt::format("{:.0f} minutes", seconds / 60);
  if (seconds < 2 * 86'400) return fmt::format("{:.1f} hours", seconds / 3'600);
  if (seconds < 2 * kYearSeconds) return fmt::format("{:.0f} days", seconds / 86'400);
  return fmt::format("{:.0f} years", seconds / kYearSeconds);
}

/// Timetags wrap every 136 years, so one that is 70 years behind looks 66 ahead.
std::string describeError(Timetag theirs, double lead) {
  constexpr double kSecondsBefore1970 = 2'208'988'800;
  constexpr double kWrapSeconds = 0x1p32;
  if (std::abs(lead + kSecondsBefore1970 - kWrapSeconds) < kYearSeconds) {
    return "70 years behind: its timetags count from 1970, and OSC's from 1900";
  }
  const double since1900 = static_cast<double>(theirs.bits) / Timetag::kUnitsPerSecond;
  if (since1900 < kYearSeconds && std::abs(lead) > kYearSeconds) {
    return fmt::format("to count from its own start, {} ago, and not from 1900",
                       describeSpan(since1900));
  }
  return describeSpan(std::abs(lead)) +
         (lead < 0 ? " behind" : " ahead, unless it means to schedule that far");
}

}  // namespace

void SenderClocks::observe(std::span<protocol::TimedMessage> packet, const protocol::Peer& sender,
                           Timetag now, bool corrects) {
  std::optional<Timetag> earliest;
  for (const protocol::TimedMessage& each : packet) {
    if (each.time.isImmediate()) continue;
    if (!earliest || each.time.secondsAfter(now) < earliest->secondsAfter(now))
      earliest = each.time;
  }
  if (!earliest) return;
  const double lead = earliest->secondsAfter(now);

  Clock* clock = clocks_.find(sender);
  if (clock == nullptr || hasJumped(*clock, lead, now)) {
    clock = &clocks_.add(sender,
                         {.since = now, .sample = *earliest, .leastLead = lead, .lastTrim = now});
    if (newcomers_.size() < kMostNewcomers) newcomers_.push_back(sender);
  }
  if (lead < clock->leastLead) {
    clock->leastLead = lead;
    clock->sample = *earliest;
  }
  clock->lastLead = lead;
  if (clock->isNew) clock->error = clock->leastLead;
  clock->corrects = corrects;
  if (!corrects) return;

  correct(*clock, now);
  for (protocol::TimedMessage& each : packet) {
    if (!each.time.isImmediate()) each.time = each.time.plus(clock->correction);
  }
}

/// A clock is set when its machine finds a network, or when ours does. A stall makes one burst of
/// packets late, but a clock that was put back makes the next ones late too.
bool SenderClocks::hasJumped(Clock& clock, double lead, Timetag now) {
  constexpr double kLatestSeconds = 1;
  constexpr double kMemorySeconds = 10;
  constexpr double kLongestRestSeconds = 600;
  if (clock.corrects && std::abs(lead - clock.lastLead) > kLongestRestSeconds) return true;
  const double usual = clock.corrects ? -clock.correction : std::min(clock.error, 0.0);
  if (clock.isNew || lead >= usual - kLatestSeconds) return false;
  if (clock.lateSince.isImmediate() || now.secondsAfter(clock.lateSince) > kMemorySeconds)
    clock.lateSince = now;
  return now.secondsAfter(clock.lateSince) > kJudgingSeconds;
}

void SenderClocks::correct(Clock& clock, Timetag now) {
  constexpr double kTrimSeconds = 4;
  if (clock.isNew) {
    // Only ever later, so that the sender's messages stay in order.
    const bool isFirst = clock.correction == 0 && clock.since == now;
    const bool wouldBeLate =
        clock.leastLead + clock.correction < (clock.correction == 0 ? kLeastLead : 0);
    if (isFirst ? !isPlausible(clock.leastLead) : wouldBeLate)
      clock.correction = kCorrectedLead - clock.leastLead;
  } else if (clock.correction != 0 && now.secondsAfter(clock.lastTrim) > kTrimSeconds) {
    const double most = kLargestTrim * now.secondsAfter(std::exchange(clock.lastTrim, now));
    clock.correction +=
        std::clamp(kCorrectedLead - clock.leastLead - clock.correction, -most, most);
    clock.leastLead = clock.lastLead;
  }
}

void SenderClocks::poll(Timetag now) {
  for (; !newcomers_.empty(); newcomers_.pop_front()) {
    Clock* clock = clocks_.find(newcomers_.front());
    if (clock == nullptr || !clock->isNew) continue;
    if (std::abs(now.secondsAfter(clock->since)) < kJudgingSeconds) return;
    clock->isNew = false;
    judge(newcomers_.front(), *clock);
  }
}

void SenderClocks::judge(const protocol::Peer& sender, const Clock& clock) const {
  if (isPlausible(clock.error) && clock.correction == 0) return;
  const char* result =
      clock.error < 0 ? "so its messages play as they come" : "so its messages wait";
  warn_(fmt::format(
      "the clock of {} seems {}; {}", sender.name(), describeError(clock.sample, clock.error),
      clock.corrects
          ? "following it"
          : fmt::format("{}. Set the clocks alike, or start the server with --follow-clocks",
                        result)));
}

}  // namespace polebank::server
