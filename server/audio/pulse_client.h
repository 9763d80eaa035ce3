#pragma once

#include <pulse/channelmap.h>
#include <pulse/context.h>
#include <pulse/introspect.h>
#include <pulse/mainloop.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "server/audio/outputs.h"

namespace polebank::server {

/// Asks PulseAudio or PipeWire what RtAudio cannot: which sinks are real, which card each is on,
/// and where our sound is going now. For one thread at a time. Every call waits for the server, and
/// gives nothing once that is dead or a stop is requested.
class PulseClient {
 public:
  struct Sink {
    std::uint32_t index;
    OutputInfo output;
  };

  struct Source {
    OutputInfo info;
    pa_channel_map map;
    bool isMonitor;  ///< of what a sink plays
  };

  explicit PulseClient(std::stop_token stop = {});
  PulseClient(const PulseClient&) = delete;
  PulseClient& operator=(const PulseClient&) = delete;
  ~PulseClient();

  [[nodiscard]] bool isConnected() const;

  /// Without the "Dummy Output" that a server offers while it has no card.
  std::vector<Sink> sinks();

  std::vector<Source> sources();

  /// The index of the sink that this process plays to, if it plays to one.
  std::optional<std::uint32_t> ownSink();

  /// Has the server end this process's stream, so that a write to it fails instead of waiting.
  void endOwnStream();

  /// Returns whether a sink or a stream has changed since the last time that it returned.
  bool waitForChange();

  // For a stream of one's own.
  [[nodiscard]] pa_context* context() const { return context_; }
  /// Returns whether `isDone` came true.
  bool runUntil(const std::function<bool()>& isDone);

 private:
  struct Stream {
    std::uint32_t index;
    std::uint32_t sink;
  };

  std::optional<Stream> ownStream();
  std::string defaultName(const char* pa_server_info::* field);
  void finish(pa_operation* operation);

  std::stop_token stop_;
  pa_mainloop* loop_;
  pa_context* context_;
  bool hasChanged_ = false;
};

}  // namespace polebank::server
