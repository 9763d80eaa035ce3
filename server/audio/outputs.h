// The outputs that a backend offers, and which of them a request means.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/audio/device.h"

namespace polebank::server {

/// Where ALSA has an output.
struct CardAddress {
  int number = 0;    ///< which may differ each time that the card is plugged in
  std::string id;    ///< such as PCH
  std::string name;  ///< such as HDA Intel PCH
  int device = 0;
  std::string socket = {};  ///< the device's name, such as ALC257 Analog

  [[nodiscard]] std::string pcm() const { return fmt::format("hw:{},{}", number, device); }
};

struct OutputInfo {
  std::string name = {};
  std::string id = {};  ///< the backend's own lasting name for it, if it has one
  std::optional<CardAddress> card = {};
  int channels = 0;
  int preferredRate = 0;
  std::vector<int> rates = {};  ///< empty if any will do
  bool isDefault = false;
  std::string trouble = {};  ///< why it will not open now, such as "busy"
};

/// The backend has no output at all, which is no news if another has one.
class NoOutputs : public Refusal {
 public:
  using Refusal::Refusal;
};

class TooFewChannels : public UnfitDevice {
 public:
  TooFewChannels(const OutputInfo& output, const DeviceRequest& request)
      : UnfitDevice("{} device {} has {} channels, not {}", request.backend, quote(output.name),
                    output.channels, request.channels),
        channels_(output.channels) {}

  [[nodiscard]] int channels() const { return channels_; }

 private:
  int channels_;
};

/// Empty if the backend's server is not running.
std::vector<OutputInfo> listOutputs(std::string_view backend);

/// Only the names of those that `--input-device` can mean.
std::vector<std::string> listInputs(std::string_view backend);

/// By its name or id, by an address such as hw:1,0, or by a part of its name, in any case. Null if
/// there is none.
const OutputInfo* findOutput(const std::vector<OutputInfo>& outputs, std::string_view name);

/// For `DeviceRequest::passedOver`.
std::vector<std::string> othersThan(const OutputInfo& chosen,
                                    const std::vector<OutputInfo>& outputs);

// These throw a Refusal that says why not.
OutputInfo chooseOutput(const std::vector<OutputInfo>& outputs, const DeviceRequest& request);
int chooseRate(const OutputInfo& output, const DeviceRequest& request);
void checkChannels(const OutputInfo& output, const DeviceRequest& request);

}  // namespace polebank::server
