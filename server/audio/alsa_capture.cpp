// Straight through ALSA's library. RtAudio would tie the input to the output in one stream, and
// stop both when either fails.
#include <alsa/asoundlib.h>

#include <algorithm>
#include <cerrno>
#include <utility>
#include <vector>

#include "server/audio/alsa_cards.h"
#include "server/audio/alsa_handle.h"
#include "server/audio/capture.h"

namespace polebank::server {
namespace {

OutputInfo chooseAlsaInput(const std::string& name, const std::string& usual) {
  const std::vector<OutputInfo> cards = findAlsaCards(Direction::kIn);
  const std::string& wanted = name.empty() ? usual : name;
  const bool isAddress = wanted.starts_with("hw:") || wanted.starts_with("plughw:");
  const bool isOwnPcm = wanted == "default" || (name.empty() && !isAddress);
  if (const OutputInfo* card = isOwnPcm ? nullptr : findOutput(cards, wanted)) return *card;
  if (!isAddress && isAlsaPcm(wanted)) return {.name = wanted, .id = wanted};
  if (!name.empty()) throw Refusal("there is no alsa input {}", quote(name));
  throw Refusal("the output's card has no input; name another with --input-device");
}

class AlsaRecorder {
 public:
  AlsaRecorder(const OutputInfo& input, const InputFeed& feed) : name_(input.name) {
    // The converter may change a card's format and rate, but must not mix its channels.
    const std::string pcm = input.card ? "plug" + input.card->pcm() : input.id;
    snd_pcm_t* opened = nullptr;
    check(snd_pcm_open(&opened, pcm.c_str(), SND_PCM_STREAM_CAPTURE,
                       SND_PCM_NONBLOCK | (input.card ? SND_PCM_NO_AUTO_CHANNELS : 0)));
    pcm_.reset(opened);

    const auto choices = alsa::make<snd_pcm_hw_params_free>(snd_pcm_hw_params_malloc);
    channels_ = feed.channels;
    snd_pcm_uframes_t period = feed.block;
    snd_pcm_uframes_t buffer = std::max(4 * feed.block, feed.rate / 10);  // it adds no latency
    check(choices ? snd_pcm_hw_params_any(opened, choices.get()) : -ENOMEM);
    check(snd_pcm_hw_params_set_access(opened, choices.get(), SND_PCM_ACCESS_RW_INTERLEAVED));
    check(snd_pcm_hw_params_set_format(opened, choices.get(), SND_PCM_FORMAT_FLOAT));
    check(snd_pcm_hw_params_set_channels_near(opened, choices.get(), &channels_));
    check(snd_pcm_hw_params_set_rate(opened, choices.get(), feed.rate, 0));
    check(snd_pcm_hw_params_set_period_size_near(opened, choices.get(), &period, nullptr));
    check(snd_pcm_hw_params_set_buffer_size_near(opened, choices.get(), &buffer));
    check(snd_pcm_hw_params(opened, choices.get()));
    check(snd_pcm_start(opened));
    samples_.resize(period * channels_);
  }

  void run(InputFeed& feed, const std::stop_token& stop) {
    constexpr int kMillisecondsToNoticeStop = 100;
    for (double lastHeard = steadySeconds(); !stop.stop_requested();) {
      snd_pcm_wait(pcm_.get(), kMillisecondsToNoticeStop);
      const snd_pcm_sframes_t frames =
          snd_pcm_readi(pcm_.get(), samples_.data(), samples_.size() / channels_);
      if (frames > 0) {
        feed.deliver(name_, std::span(samples_).first(frames * channels_),
                     static_cast<int>(channels_));
        lastHeard = steadySeconds();
      } else if (frames == -EPIPE) {  // we were late
        check(snd_pcm_prepare(pcm_.get()));
        check(snd_pcm_start(pcm_.get()));
      } else if (frames != -EAGAIN && frames != -EINTR) {
        check(static_cast<int>(frames));
      }
      if (steadySeconds() - lastHeard > InputFeed::kPatienceSeconds) check(-ETIMEDOUT);
    }
  }

 private:
  void check(int result) const {
    if (result < 0) throw Refusal("alsa input {} fails: {}", quote(name_), snd_strerror(result));
  }

  std::string name_;
  alsa::Handle<snd_pcm_t, snd_pcm_close> pcm_;
  unsigned channels_ = 0;
  std::vector<float> samples_;
};

}  // namespace

Capture alsaCapture(std::string name, std::string usual) {
  return [name = std::move(name), usual = std::move(usual)](InputFeed& feed,
                                                            const std::stop_token& stop) mutable {
    const OutputInfo input = chooseAlsaInput(name, usual);
    name = input.id;
    AlsaRecorder(input, feed).run(feed, stop);
  };
}

}  // namespace polebank::server
