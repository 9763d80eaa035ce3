#include "server/audio/alsa_device.h"

#include <spdlog/spdlog.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <utility>

#include "server/audio/alsa_cards.h"
#include "server/audio/alsa_redirect.h"
#include "server/audio/capture.h"
#include "server/audio/rtaudio_stream.h"
#include "server/audio/sound_server.h"

namespace polebank::server {
namespace {

constexpr int kCardBuffers = 3;  // two leave a USB card no slack
constexpr int kPlugInBuffers = 4;

/// An output that was free a moment ago, and the way to it.
struct AlsaRoute {
  std::string pcm;
  OutputInfo output;
  const char* whyAnotherBlock;

  [[nodiscard]] bool isDirect() const { return output.card && pcm == output.card->pcm(); }
};

bool areCardsForbidden() {
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator("/dev/snd", error)) {
    if (entry.path().filename().string().starts_with("controlC")) {
      return access(entry.path().c_str(), R_OK | W_OK) != 0;
    }
  }
  return false;
}

/// A PCM of ALSA's configuration, which may lead anywhere.
AlsaRoute routeToPcm(const std::string& pcm, const DeviceRequest& request) {
  AlsaRoute route{pcm,
                  {.name = pcm},
                  "ALSA's configuration sets them; name a card with --device to get round it"};
  probeAlsaPcm(pcm, request, route.output);
  return route;
}

AlsaRoute routeToCard(const std::vector<OutputInfo>& cards, const DeviceRequest& request) {
  if (cards.empty() && areCardsForbidden()) {
    throw Refusal("this user may not open the sound cards; join the group audio and log in again");
  }
  AlsaRoute route{{}, chooseOutput(cards, request), "the card has no nearer size"};
  route.pcm = route.output.card.value_or(CardAddress{}).pcm();
  const bool isBusy = probeAlsaPcm(route.pcm, request, route.output) == -EBUSY;
  if (!isBusy || !request.name.empty() || !route.output.isDefault) return route;

  AlsaRoute shared = routeToPcm("default", request);
  if (!shared.output.trouble.empty()) return route;
  shared.whyAnotherBlock = "another program plays on the card, so ALSA's mixer sets them";
  return shared;
}

/// ALSA's own default is a mixer with long periods, so the card behind it is taken instead. Any
/// other default is the user's choice, and is kept to.
AlsaRoute routeToDefault(const std::vector<OutputInfo>& cards, const AlsaDefault& usual,
                         DeviceRequest request) {
  if (!usual.card.empty()) {
    // Card 0 is just what ALSA says if nobody has chosen. Another is waited for.
    if (usual.card != "hw:0,0" && findOutput(cards, usual.card) == nullptr) {
      request.name = usual.card;
    }
    return routeToCard(cards, request);
  }
  if (!isAlsaPcm("default")) return routeToCard(cards, request);
  AlsaRoute route = routeToPcm("default", request);
  // With pipewire-alsa it leads to a server, even for a service that has none.
  const bool leadsNowhere =
      usual.isSoundServer && !route.output.trouble.empty() && !userHasSoundServer();
  return leadsNowhere ? routeToCard(cards, request) : route;
}

std::vector<OutputInfo> findCardsAndMark(const AlsaDefault& usual) {
  std::vector<OutputInfo> cards = findAlsaCards();
  if (usual.card.empty()) return cards;
  const OutputInfo* found = findOutput(cards, usual.card);
  for (OutputInfo& card : cards) card.isDefault = &card == found;
  return cards;
}

AlsaRoute chooseRoute(const std::vector<OutputInfo>& cards, const AlsaDefault& usual,
                      const DeviceRequest& request) {
  const std::string& name = request.name;
  if (name.empty()) return routeToDefault(cards, usual, request);
  // The second is RtAudio 6's name for it, and the third how `listAlsaOutputs` may show it.
  if (equalIgnoringCase(name, "default") || equalIgnoringCase(name, "Default ALSA Device") ||
      name.ends_with(", through default")) {
    return routeToPcm("default", request);
  }
  const bool isAddress = name.starts_with("hw:") || name.starts_with("plughw:");
  const bool isOtherPcm = !isAddress && findOutput(cards, name) == nullptr && isAlsaPcm(name);
  return isOtherPcm ? routeToPcm(name, request) : routeToCard(cards, request);
}

class AlsaDevice final : public Device {
 public:
  explicit AlsaDevice(const DeviceRequest& request) {
    const AlsaDefault usual = readAlsaDefault();
    const std::vector<OutputInfo> cards = findCardsAndMark(usual);
    const AlsaRoute route = chooseRoute(cards, usual, request);
    const OutputInfo& output = route.output;
    if (!output.trouble.empty()) {
      throw Refusal("alsa device {} is {}", quote(output.name), output.trouble);
    }
    checkChannels(output, request);
    const int rate = chooseRate(output, request);
    passedOver_ = othersThan(output, cards);
    usualInput_ = route.isDirect() && output.card ? "hw:" + output.card->id : route.pcm;

    std::optional<int> mixerCard;
    if (!cards.empty()) mixerCard = cards.front().card.value_or(CardAddress{}).number;
    const AlsaRedirect redirect(route.pcm, rate, mixerCard);
    stream_ = std::make_unique<RtAudioStream>(
        DeviceFormat{"alsa", output.name, rate, request.block, request.channels,
                     route.isDirect() ? kCardBuffers : kPlugInBuffers},
        route.isDirect() ? BufferGauge::Reader::kCard : BufferGauge::Reader::kServer);
    if (const int block = stream_->format().block; block != request.block) {
      spdlog::warn("alsa device {} has blocks of {}, not {}: {}", quote(output.name), block,
                   request.block, route.whyAnotherBlock);
    }
  }

  [[nodiscard]] DeviceFormat format() const override { return stream_->format(); }
  [[nodiscard]] bool isGone() const override { return stream_->isGone(); }
  [[nodiscard]] std::vector<std::string> passedOver() const override { return passedOver_; }
  void start(AudioSource& source) override { stream_->start(source); }

  [[nodiscard]] const std::string& usualInput() const { return usualInput_; }

 private:
  std::string usualInput_;
  std::vector<std::string> passedOver_;
  std::unique_ptr<RtAudioStream> stream_;
};

}  // namespace

std::vector<OutputInfo> listAlsaOutputs() {
  const AlsaDefault usual = readAlsaDefault();
  std::vector<OutputInfo> outputs = findCardsAndMark(usual);
  for (OutputInfo& output : outputs) probeAlsaPcm(output.id, {}, output);
  if (usual.card.empty()) {
    OutputInfo other{.name = "default", .isDefault = true};
    if (probeAlsaPcm("default", {}, other) == 0) outputs.insert(outputs.begin(), other);
  }
  return outputs;
}

std::unique_ptr<Device> openAlsa(const DeviceRequest& request) {
  auto output = std::make_unique<AlsaDevice>(request);
  Capture capture = alsaCapture(request.inputName, output->usualInput());
  return withInput(std::move(output), request.inputs, std::move(capture));
}

}  // namespace polebank::server
