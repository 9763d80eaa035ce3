#include <pulse/error.h>
#include <pulse/stream.h>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "server/audio/capture.h"
#include "server/audio/pulse_client.h"

namespace polebank::server {
namespace {

/// Unnamed, a monitor will not do: it may be that of our own output.
PulseClient::Source chooseSource(std::vector<PulseClient::Source> sources,
                                 const std::string& name) {
  std::ranges::stable_sort(sources, {}, [](const PulseClient::Source& each) {
    return std::pair(each.isMonitor, !each.info.isDefault);
  });
  if (name.empty()) {
    if (sources.empty() || sources.front().isMonitor)
      throw Refusal("your sound server offers no input");
    return sources.front();
  }
  std::vector<OutputInfo> infos;
  infos.reserve(sources.size());
  for (const PulseClient::Source& each : sources) infos.push_back(each.info);
  const OutputInfo* found = findOutput(infos, name);
  if (found == nullptr) throw Refusal("there is no pulse input {}", quote(name));
  return sources[found - infos.data()];
}

/// With all the source's own channels in their own order, so that the server mixes none.
void recordFromPulse(PulseClient& client, const PulseClient::Source& source, InputFeed& feed) {
  const auto close = [](pa_stream* stream) {
    pa_stream_disconnect(stream);
    pa_stream_unref(stream);
  };
  const pa_sample_spec spec{PA_SAMPLE_FLOAT32NE, static_cast<std::uint32_t>(feed.rate),
                            source.map.channels};
  const std::unique_ptr<pa_stream, decltype(close)> stream(
      pa_stream_new(client.context(), "input", &spec, &source.map), close);
  constexpr std::uint32_t kAny = UINT32_MAX;
  const pa_buffer_attr buffer{kAny, kAny, kAny, kAny,
                              static_cast<std::uint32_t>(feed.block * pa_frame_size(&spec))};
  const auto flags = static_cast<pa_stream_flags_t>(PA_STREAM_ADJUST_LATENCY | PA_STREAM_DONT_MOVE);
  if (!stream ||
      pa_stream_connect_record(stream.get(), source.info.id.c_str(), &buffer, flags) < 0) {
    throw Refusal("pulse input {} will not open: {}", quote(source.info.name),
                  pa_strerror(pa_context_errno(client.context())));
  }

  double lastHeard = steadySeconds();
  client.runUntil([&] {
    const void* bytes = nullptr;
    std::size_t size = 0;
    while (pa_stream_get_state(stream.get()) == PA_STREAM_READY &&
           pa_stream_peek(stream.get(), &bytes, &size) == 0 && size > 0) {
      if (bytes != nullptr) {
        feed.deliver(source.info.name, {static_cast<const float*>(bytes), size / sizeof(float)},
                     spec.channels);
      }
      pa_stream_drop(stream.get());
      lastHeard = steadySeconds();
    }
    return !PA_STREAM_IS_GOOD(pa_stream_get_state(stream.get())) ||
           steadySeconds() - lastHeard > InputFeed::kPatienceSeconds;
  });
  throw Refusal("pulse input {} has gone", quote(source.info.name));
}

}  // namespace

Capture pulseCapture(std::string name) {
  return [name = std::move(name), id = std::string()](InputFeed& feed,
                                                      const std::stop_token& stop) mutable {
    PulseClient client(stop);
    std::vector<PulseClient::Source> sources = client.sources();
    if (!id.empty()) {
      std::erase_if(sources, [&](const PulseClient::Source& each) { return each.info.id != id; });
    }
    const PulseClient::Source source = chooseSource(std::move(sources), id.empty() ? name : id);
    id = source.info.id;
    recordFromPulse(client, source, feed);
  };
}

}  // namespace polebank::server
