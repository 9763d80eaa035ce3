#pragma once

#include <pulse/context.h>
#include <pulse/mainloop.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>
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

  explicit PulseClient(std::stop_token stop = {});
  PulseClient(const PulseClient&) = delete;
  PulseClient& operator=(const PulseClient&) = delete;
  ~PulseClient();

  [[nodiscard]] bool isConnected() const;

  /// Without the "Dummy Output" that a server offers while it has no card.
  std::vector<Sink> sinks();

  /// The index of the sink that this process plays to, if it plays to one.
  std::optional<std::uint32_t> ownSink();

  /// Has the server end this process's stream, so that a write to it fails instead of waiting.
  void endOwnStream();

  /// Returns whether a sink or a stream has changed since the last time that it returned.
  bool waitForChange();

 private:
  struct Stream {
    std::uint32_t index;
    std::uint32_t sink;
  };

  std::optional<Stream> ownStream();
  bool runUntil(const std::function<bool()>& isDone);
  void finish(pa_operation* operation);

  std::stop_token stop_;
  pa_mainloop* loop_;
  pa_context* context_;
  bool hasChanged_ = false;
};

}  // namespace polebank::server
