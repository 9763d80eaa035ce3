#include "server/audio/pulse_client.h"

#include <pulse/introspect.h>
#include <pulse/subscribe.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <chrono>
#include <climits>
#include <string>
#include <string_view>
#include <thread>
#include <utility>

namespace polebank::server {
namespace {

std::string propertyOf(const pa_proplist* properties, const char* key) {
  const char* value = pa_proplist_gets(properties, key);
  return value != nullptr ? value : "";
}

/// A server may also be playing for another machine, or for a container.
bool isOfThisProcess(const pa_proplist* stream) {
  std::array<char, HOST_NAME_MAX + 1> host{};
  gethostname(host.data(), host.size() - 1);
  return propertyOf(stream, PA_PROP_APPLICATION_NAME) == "polebank" &&
         propertyOf(stream, PA_PROP_APPLICATION_PROCESS_ID) == std::to_string(getpid()) &&
         propertyOf(stream, PA_PROP_APPLICATION_PROCESS_HOST) == host.data();
}

std::optional<CardAddress> cardOfPulseDevice(const pa_proplist* properties) {
  const auto read = [&](const char* key, int& number) {
    const std::string text = propertyOf(properties, key);
    return std::from_chars(text.data(), text.data() + text.size(), number).ec == std::errc{};
  };
  CardAddress card{.id = propertyOf(properties, "alsa.id"),
                   .name = propertyOf(properties, "alsa.card_name")};
  if (!read("alsa.card", card.number) || !read("alsa.device", card.device)) return std::nullopt;
  return card;
}

}  // namespace

PulseClient::PulseClient(std::stop_token stop)
    : stop_(std::move(stop)),
      loop_(pa_mainloop_new()),
      context_(loop_ != nullptr ? pa_context_new(pa_mainloop_get_api(loop_), "polebank")
                                : nullptr) {
  if (context_ == nullptr ||
      pa_context_connect(context_, nullptr, PA_CONTEXT_NOFLAGS, nullptr) < 0 ||
      !runUntil([this] { return isConnected(); })) {
    return;
  }
  const auto onChange = [](pa_context*, pa_subscription_event_type_t, std::uint32_t, void* flag) {
    *static_cast<bool*>(flag) = true;
  };
  pa_context_set_subscribe_callback(context_, onChange, &hasChanged_);
  const auto kinds = static_cast<pa_subscription_mask_t>(PA_SUBSCRIPTION_MASK_SINK |
                                                         PA_SUBSCRIPTION_MASK_SINK_INPUT);
  finish(pa_context_subscribe(context_, kinds, nullptr, nullptr));
}

PulseClient::~PulseClient() {
  if (context_ != nullptr) {
    pa_context_disconnect(context_);
    pa_context_unref(context_);
  }
  if (loop_ != nullptr) pa_mainloop_free(loop_);
}

bool PulseClient::isConnected() const {
  return context_ != nullptr && pa_context_get_state(context_) == PA_CONTEXT_READY;
}

std::vector<PulseClient::Sink> PulseClient::sinks() {
  if (!isConnected()) return {};
  const std::string usual = defaultName(&pa_server_info::default_sink_name);
  std::vector<Sink> sinks;
  const auto onSink = [](pa_context*, const pa_sink_info* sink, int /*isEnd*/, void* list) {
    if (sink == nullptr || std::string_view(sink->name) == "auto_null") return;
    static_cast<std::vector<Sink>*>(list)->push_back(
        {sink->index,
         {.name = propertyOf(sink->proplist, PA_PROP_DEVICE_DESCRIPTION),
          .id = sink->name,
          .card = cardOfPulseDevice(sink->proplist),
          .channels = sink->sample_spec.channels,
          .preferredRate = static_cast<int>(sink->sample_spec.rate)}});
  };
  finish(pa_context_get_sink_info_list(context_, onSink, &sinks));
  for (Sink& sink : sinks) sink.output.isDefault = sink.output.id == usual;
  return sinks;
}

std::vector<PulseClient::Source> PulseClient::sources() {
  if (!isConnected()) return {};
  const std::string usual = defaultName(&pa_server_info::default_source_name);
  std::vector<Source> sources;
  const auto onSource = [](pa_context*, const pa_source_info* source, int /*isEnd*/, void* list) {
    if (source == nullptr) return;
    static_cast<std::vector<Source>*>(list)->push_back(
        {{.name = propertyOf(source->proplist, PA_PROP_DEVICE_DESCRIPTION),
          .id = source->name,
          .card = cardOfPulseDevice(source->proplist),
          .channels = source->sample_spec.channels},
         source->channel_map,
         source->monitor_of_sink != PA_INVALID_INDEX});
  };
  finish(pa_context_get_source_info_list(context_, onSource, &sources));
  for (Source& source : sources) source.info.isDefault = source.info.id == usual;
  return sources;
}

std::string PulseClient::defaultName(const char* pa_server_info::* field) {
  std::pair answer{field, std::string()};
  const auto onServer = [](pa_context*, const pa_server_info* server, void* context) {
    auto& [wanted, name] = *static_cast<decltype(answer)*>(context);
    if (server != nullptr && server->*wanted != nullptr) name = server->*wanted;
  };
  finish(pa_context_get_server_info(context_, onServer, &answer));
  return answer.second;
}

std::optional<std::uint32_t> PulseClient::ownSink() {
  const std::optional<Stream> own = ownStream();
  if (!own || own->sink == PA_INVALID_INDEX) return std::nullopt;
  return own->sink;
}

void PulseClient::endOwnStream() {
  // PipeWire says yes before it has acted, and may never act if the one who asked has left.
  constexpr int kMostTries = 40;
  for (int tries = 0; tries < kMostTries; ++tries) {
    const std::optional<Stream> own = ownStream();
    if (!own) return;
    finish(pa_context_kill_sink_input(context_, own->index, nullptr, nullptr));
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
}

std::optional<PulseClient::Stream> PulseClient::ownStream() {
  std::optional<Stream> own;
  const auto onStream = [](pa_context*, const pa_sink_input_info* stream, int /*isEnd*/,
                           void* found) {
    if (stream != nullptr && isOfThisProcess(stream->proplist)) {
      *static_cast<std::optional<Stream>*>(found) = {stream->index, stream->sink};
    }
  };
  if (isConnected()) finish(pa_context_get_sink_input_info_list(context_, onStream, &own));
  return own;
}

bool PulseClient::waitForChange() {
  return isConnected() && runUntil([this] { return std::exchange(hasChanged_, false); });
}

bool PulseClient::runUntil(const std::function<bool()>& isDone) {
  constexpr int kMicrosecondsToNoticeStop = 100'000;
  while (!isDone()) {
    if (stop_.stop_requested() || !PA_CONTEXT_IS_GOOD(pa_context_get_state(context_)) ||
        pa_mainloop_prepare(loop_, kMicrosecondsToNoticeStop) < 0 || pa_mainloop_poll(loop_) < 0 ||
        pa_mainloop_dispatch(loop_) < 0) {
      return false;
    }
  }
  return true;
}

void PulseClient::finish(pa_operation* operation) {
  if (operation == nullptr) return;
  if (!runUntil([&] { return pa_operation_get_state(operation) != PA_OPERATION_RUNNING; })) {
    pa_operation_cancel(operation);  // or it would later write to what is gone
  }
  pa_operation_unref(operation);
}

}  // namespace polebank::server
