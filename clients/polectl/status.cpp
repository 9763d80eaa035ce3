// `polectl status`, for people and for monitoring.
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <thread>

#include "clients/polectl/commands.h"
#include "engine/refusal.h"
#include "protocol/native/arguments.h"
#include "protocol/pole/line.h"

namespace polebank::clients {
namespace {

using Stats = std::vector<std::pair<std::string, protocol::Argument>>;

Stats fetchStats(Client& client) {
  const protocol::Message answer = answerTo(client, {"/stats", {}});
  Stats stats;
  for (protocol::Arguments arguments(answer, "NAME VALUE..."); !arguments.done();) {
    std::string name = printable(arguments.text("NAME"));
    stats.emplace_back(std::move(name), arguments.any("VALUE"));
  }
  return stats;
}

std::string asJsonString(std::string_view text) {
  std::string json = "\"";
  for (const char c : printable(text, std::string::npos)) {
    if (c == '"' || c == '\\') json += '\\';
    json += c;
  }
  return json + '"';
}

std::string asJson(const Stats& stats) {
  std::string json;
  for (const auto& [name, value] : stats) {
    std::string shown = "null";
    if (const auto* text = std::get_if<std::string>(&value)) shown = asJsonString(*text);
    if (std::isfinite(protocol::numberIn(value).value_or(NAN)))
      shown = protocol::formatArgument(value);
    json += fmt::format("{}{}: {}", json.empty() ? "" : ", ", asJsonString(name), shown);
  }
  return "{" + json + "}\n";
}

std::string meterBar(double share) {
  constexpr double kWidth = 40;
  const auto lit = static_cast<std::size_t>(std::lround(std::clamp(share, 0.0, 1.0) * kWidth));
  return fmt::format("[{:.<{}}] ", std::string(lit, '#'), static_cast<int>(kWidth));
}

std::string describePeak(double peak) {
  constexpr double kRangeDb = 60;
  const double level = 20 * std::log10(peak);
  return meterBar(1 + level / kRangeDb) + (level > -120 ? fmt::format("{:.1f} dB", level) : "");
}

/// With meters, the counters go two to a line so that all fits a small terminal.
std::string asText(const Stats& stats, bool withMeters) {
  std::string text;
  std::string meters;
  bool isLineOpen = false;
  for (const auto& [name, value] : stats) {
    const double number = protocol::numberIn(value).value_or(0);
    std::string shown = protocol::formatArgument(value);
    if (name == "load") shown = fmt::format("{:.1f}%", 100 * number);
    if (name == "latency") shown = fmt::format("{:.1f} ms", 1'000 * number);
    if (name == "seconds") shown = fmt::format("{:.1f}", number);
    if (name.starts_with("peak")) {
      meters += fmt::format("{:12}{}\n", name, describePeak(number));
    } else if (withMeters && name == "load") {
      meters += fmt::format("{:12}{}{}\n", name, meterBar(number), shown);
    } else {
      isLineOpen = withMeters && !isLineOpen;
      text += isLineOpen ? fmt::format("{:12}{:27} ", name, shown)
                         : fmt::format("{:12}{}\n", name, shown);
    }
  }
  return withMeters ? text + (isLineOpen ? "\n\n" : "\n") + meters : text;
}

std::string watchOnce(Client& client, bool wantsJson) {
  try {
    const Stats stats = fetchStats(client);
    return wantsJson ? asJson(stats) : asText(stats, true);
  } catch (const NoServer& error) {
    return wantsJson ? asJson({{"error", error.what()}}) : error.what() + std::string("\n");
  }
}

/// Writes over the last picture instead of clearing it first, which would flicker.
std::string redrawn(std::string_view text) {
  std::string screen = "\033[H";
  for (const char c : text) screen += c == '\n' ? "\033[K\n" : std::string(1, c);
  return screen + "\033[J";
}

bool show(const std::string& text) {
  return std::fputs(text.c_str(), stdout) >= 0 && std::fflush(stdout) == 0;
}

}  // namespace

int printStatus(Client& client, const StatusOptions& options) {
  const Stats stats = fetchStats(client);
  if (!options.watches) return show(options.asJson ? asJson(stats) : asText(stats, false)) ? 0 : 1;
  const bool isScreen = !options.asJson && isatty(STDOUT_FILENO) != 0;
  while (true) {
    const std::string text = watchOnce(client, options.asJson);
    if (!show(isScreen ? redrawn(text) : text + (options.asJson ? "" : "\n"))) return 1;
    std::this_thread::sleep_for(std::chrono::milliseconds(isScreen ? 50 : 1'000));
  }
}

}  // namespace polebank::clients
