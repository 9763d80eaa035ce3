#include "server/audio/alsa_cards.h"

#include <alsa/asoundlib.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <set>

#include "engine/format.h"
#include "engine/limits.h"
#include "server/audio/alsa_handle.h"

namespace polebank::server {
namespace {

// NOLINTNEXTLINE(modernize-avoid-variadic-functions): the signature is ALSA's
void ignoreAlsaError(const char* /*file*/, int /*line*/, const char* /*function*/, int /*error*/,
                     const char* /*form*/, ...) {}

void addDevicesOfCard(int number, Direction direction, std::vector<OutputInfo>& outputs) {
  const auto control =
      alsa::make<snd_ctl_close>(snd_ctl_open, fmt::format("hw:{}", number).c_str(), 0);
  const auto card = alsa::make<snd_ctl_card_info_free>(snd_ctl_card_info_malloc);
  const auto pcm = alsa::make<snd_pcm_info_free>(snd_pcm_info_malloc);
  if (!control || !card || !pcm || snd_ctl_card_info(control.get(), card.get()) < 0) return;

  for (int device = -1; snd_ctl_pcm_next_device(control.get(), &device) == 0 && device >= 0;) {
    snd_pcm_info_set_device(pcm.get(), device);
    snd_pcm_info_set_subdevice(pcm.get(), 0);
    snd_pcm_info_set_stream(
        pcm.get(), direction == Direction::kIn ? SND_PCM_STREAM_CAPTURE : SND_PCM_STREAM_PLAYBACK);
    if (snd_ctl_pcm_info(control.get(), pcm.get()) < 0) continue;  // it only goes the other way
    const CardAddress address{number, snd_ctl_card_info_get_id(card.get()),
                              snd_ctl_card_info_get_name(card.get()), device,
                              snd_pcm_info_get_name(pcm.get())};
    std::string name = address.name;
    if (name.find(address.socket) == std::string::npos) name += ", " + address.socket;
    outputs.push_back({.name = fmt::format("{} [{}]", name, address.pcm()),
                       .id = fmt::format("hw:{},{}", address.id, device),
                       .card = address});
  }
}

/// Names the program that has it, if we may know.
std::string describeBusy(const OutputInfo& output) {
  if (!output.card) return "busy";
  std::ifstream status(fmt::format("/proc/asound/card{}/pcm{}p/sub0/status", output.card->number,
                                   output.card->device));
  std::string word;
  while (status >> word && word != "owner_pid") continue;
  int thread = 0;
  status >> word >> thread;
  std::string program;
  std::getline(std::ifstream(fmt::format("/proc/{}/comm", thread)), program);
  return fmt::format("busy: {} has it", program.empty() ? "another program" : quote(program));
}

/// Adds to the name of a PCM that of the card to which it leads, if it leads to one.
void nameCardBehind(snd_pcm_t* pcm, OutputInfo& output) {
  const auto info = alsa::make<snd_pcm_info_free>(snd_pcm_info_malloc);
  if (!info || snd_pcm_info(pcm, info.get()) < 0) return;
  const std::vector<OutputInfo> cards = findAlsaCards();
  const OutputInfo* card =
      findOutput(cards, fmt::format("hw:{},{}", snd_pcm_info_get_card(info.get()),
                                    snd_pcm_info_get_device(info.get())));
  if (card == nullptr) return;
  output.name = fmt::format("{}, through {}", card->name, output.name);
  output.id = card->id;
}

std::vector<int> ratesOf(snd_pcm_t* pcm, snd_pcm_hw_params_t* choices, std::set<int> others) {
  others.insert({8'000, 11'025, 16'000, 22'050, 32'000, 44'100, 48'000, 64'000, 88'200, 96'000,
                 176'400, 192'000, 352'800, 384'000});
  std::erase_if(others,
                [&](int rate) { return snd_pcm_hw_params_test_rate(pcm, choices, rate, 0) < 0; });
  return {others.begin(), others.end()};
}

/// With its arguments filled in. Null if there is none.
auto findPcmDefinition(const std::string& name) {
  const auto top = alsa::make<snd_config_unref>(snd_config_update_ref);
  snd_config_t* definition = nullptr;
  if (top) snd_config_search_definition(top.get(), "pcm", name.c_str(), &definition);
  return alsa::Handle<snd_config_t, snd_config_delete>(definition);
}

/// Empty if there is no such setting.
std::string settingOf(snd_config_t* config, const char* key) {
  snd_config_t* node = nullptr;
  char* text = nullptr;
  if (config == nullptr || snd_config_search(config, key, &node) < 0 ||
      snd_config_get_ascii(node, &text) < 0) {
    return {};
  }
  return alsa::Handle<char, free>(text).get();
}

}  // namespace

void silenceAlsa() {
  snd_lib_error_set_handler(ignoreAlsaError);
}

std::vector<OutputInfo> findAlsaCards(Direction direction) {
  std::vector<OutputInfo> outputs;
  for (int card = -1; snd_card_next(&card) == 0 && card >= 0;) {
    addDevicesOfCard(card, direction, outputs);
  }
  return outputs;
}

int probeAlsaPcm(const std::string& pcm, const DeviceRequest& request, OutputInfo& output) {
  snd_pcm_t* opened = nullptr;
  int error = snd_pcm_open(&opened, pcm.c_str(), SND_PCM_STREAM_PLAYBACK, SND_PCM_NONBLOCK);
  const alsa::Handle<snd_pcm_t, snd_pcm_close> handle(opened);
  const auto choices = alsa::make<snd_pcm_hw_params_free>(snd_pcm_hw_params_malloc);
  if (error >= 0) error = choices ? snd_pcm_hw_params_any(opened, choices.get()) : -ENOMEM;
  if (error < 0) {
    output.trouble = error == -EBUSY ? describeBusy(output)
                                     : fmt::format("not to be opened: {}", snd_strerror(error));
    return error;
  }

  if (!output.card) nameCardBehind(opened, output);
  unsigned channels = 0;
  snd_pcm_hw_params_get_channels_max(choices.get(), &channels);
  output.channels = static_cast<int>(std::min<unsigned>(channels, limits::kMaxChannels));
  channels = std::min(output.channels, request.channels);
  snd_pcm_hw_params_set_channels_min(opened, choices.get(), &channels);

  unsigned lowest = 0;
  snd_pcm_hw_params_get_rate_min(choices.get(), &lowest, nullptr);
  output.rates = ratesOf(opened, choices.get(),
                         {static_cast<int>(lowest), request.rate.value_or(Format{}.rate)});
  auto nearest = static_cast<unsigned>(Format{}.rate);
  snd_pcm_hw_params_set_rate_near(opened, choices.get(), &nearest, nullptr);
  output.preferredRate = static_cast<int>(nearest);
  return 0;
}

AlsaDefault readAlsaDefault() {
  const auto top = alsa::make<snd_config_unref>(snd_config_update_ref);
  if (settingOf(top.get(), "pcm.default") == "cards.pcm.default") {
    const auto plain = findPcmDefinition("hw");  // which takes the same card
    return {.card = fmt::format("hw:{},{}", settingOf(plain.get(), "card"),
                                settingOf(plain.get(), "device"))};
  }
  const std::string type = settingOf(findPcmDefinition("default").get(), "type");
  return {.card = {}, .isSoundServer = type == "pipewire" || type == "pulse"};
}

bool isAlsaPcm(const std::string& name) {
  return findPcmDefinition(name) != nullptr;
}

}  // namespace polebank::server
