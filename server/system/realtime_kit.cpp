#include "server/system/realtime_kit.h"

#include <sys/resource.h>
#include <systemd/sd-bus.h>

#include <algorithm>
#include <cstdint>
#include <memory>

namespace polebank::server {
namespace {

constexpr const char* kRealtimeKit = "org.freedesktop.RealtimeKit1";
constexpr const char* kRealtimeKitPath = "/org/freedesktop/RealtimeKit1";

/// Lowers the limit to at most `microseconds`.
bool limitRunningTime(rlim_t microseconds) noexcept {
  rlimit limit{};
  getrlimit(RLIMIT_RTTIME, &limit);
  limit.rlim_max = std::min(limit.rlim_max, microseconds);
  limit.rlim_cur = limit.rlim_max / 2;
  return setrlimit(RLIMIT_RTTIME, &limit) == 0;
}

}  // namespace

void renewRunningTimeLimit() noexcept {
  limitRunningTime(RLIM_INFINITY);
}

bool askRealtimeKit(pid_t thread, int priority) {
  constexpr std::uint64_t kPatienceMicroseconds = 2'000'000;
  sd_bus* bus = nullptr;
  if (sd_bus_open_system(&bus) < 0) return false;
  const std::unique_ptr<sd_bus, sd_bus* (*)(sd_bus*)> closer(bus, sd_bus_close_unref);
  sd_bus_set_method_call_timeout(bus, kPatienceMicroseconds);

  const auto read = [bus](const char* name, char type, void* value) {
    return sd_bus_get_property_trivial(bus, kRealtimeKit, kRealtimeKitPath, kRealtimeKit, name,
                                       nullptr, type, value) >= 0;
  };
  std::int32_t highest = 0;
  std::int64_t longestRun = 0;
  return read("MaxRealtimePriority", 'i', &highest) && read("RTTimeUSecMax", 'x', &longestRun) &&
         limitRunningTime(static_cast<rlim_t>(longestRun)) &&
         sd_bus_call_method(bus, kRealtimeKit, kRealtimeKitPath, kRealtimeKit, "MakeThreadRealtime",
                            nullptr, nullptr, "tu", static_cast<std::uint64_t>(thread),
                            static_cast<std::uint32_t>(std::min(priority, highest))) >= 0;
}

}  // namespace polebank::server
