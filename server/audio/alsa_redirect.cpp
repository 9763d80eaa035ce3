#include "server/audio/alsa_redirect.h"

#include <fmt/format.h>

#include "engine/refusal.h"

namespace polebank::server {
namespace {

constexpr const char* kOriginalDefault = "polebank_original_default";

/// Null if there is none.
snd_config_t* childOf(snd_config_t* parent, const char* key) {
  snd_config_t* child = nullptr;
  return parent != nullptr && snd_config_search(parent, key, &child) == 0 ? child : nullptr;
}

}  // namespace

AlsaRedirect::AlsaRedirect(const std::string& pcm, int rate, std::optional<int> mixerCard)
    : top_(alsa::make<snd_config_unref>(snd_config_update_ref)) {
  // It has no capture side, or RtAudio would open that too.
  const std::string text = fmt::format(
      "pcm {{ type asym playback.pcm {{ type plug slave {{ pcm unset rate {} }} }} }}\n"
      "ctl {{ type hw card {} }}",
      rate, mixerCard.value_or(0));
  const auto definitions =
      alsa::make<snd_config_delete>(snd_config_load_string, text.c_str(), text.size());
  // The name is the user's text, so it does not go through the parser.
  snd_config_t* slave = childOf(definitions.get(), "pcm.playback.pcm.slave.pcm");
  if (!top_ || slave == nullptr ||
      snd_config_set_string(slave, pcm == "default" ? kOriginalDefault : pcm.c_str()) < 0) {
    throw Refusal("ALSA's configuration cannot be read");
  }
  replaceDefault("pcm", definitions.get());
  if (mixerCard) replaceDefault("ctl", definitions.get());
}

AlsaRedirect::~AlsaRedirect() {
  for (const auto& [original, standIn] : swaps_) {
    snd_config_delete(standIn);
    if (original != nullptr) snd_config_set_id(original, "default");
  }
}

void AlsaRedirect::replaceDefault(const char* kind, snd_config_t* definitions) {
  snd_config_t* parent = childOf(top_.get(), kind);
  if (parent == nullptr) return;
  const Swap& swap =
      swaps_.emplace_back(Swap{childOf(parent, "default"), childOf(definitions, kind)});
  if (swap.original != nullptr) snd_config_set_id(swap.original, kOriginalDefault);
  snd_config_remove(swap.standIn);
  snd_config_set_id(swap.standIn, "default");
  snd_config_add(parent, swap.standIn);
}

}  // namespace polebank::server
