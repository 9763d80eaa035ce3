// Which notes an instrument is playing, and in which lanes.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/audio/link.h"
#include "engine/audio/loudness_census.h"
#include "engine/audio/plan.h"

namespace polebank {

/// Voices end, and close ranks, only at multiples of this frame, so that neither depends on the
/// block size and a lane never changes hands in the middle of a slice.
inline constexpr int kReviewFrames = 4 * kSliceFrames;

/// How long a voice takes to go when it is stolen or stopped.
inline constexpr double kVoiceFadeSeconds = 0.005;

/// A sound counts as over once it has been under this level, -100 dB, for this long.
inline constexpr float kSilent = 1e-5F;
inline constexpr double kQuietSeconds = 0.03;

/// The frame from which a VoicePack counts time while `frame` is being rendered.
constexpr Frame lastReview(Frame frame) {
  return frame - frame % kReviewFrames;
}

/// The control thread builds it, asks its size and points orders at it. The rest is the audio
/// thread's.
///
/// There are twice as many lanes as voices: a stolen voice fades out in its own lane while the note
/// that stole it starts on time in another.
class Voices {
 public:
  /// With a `polyphony` of 0 there is one voice that is always on, as in /main.
  Voices(std::uint64_t instrument, int polyphony, const Format& format);

  [[nodiscard]] int slots() const noexcept { return static_cast<int>(voices_.size()); }
  [[nodiscard]] int allPacks() const noexcept { return static_cast<int>(packs_.size()); }
  [[nodiscard]] float fadeFrames() const noexcept { return static_cast<float>(fadeFrames_); }

  /// The packs that hold a voice. All but the last are full.
  [[nodiscard]] std::span<VoicePack> packs() noexcept {
    return {packs_.data(), static_cast<std::size_t>((count_ + lanes_ - 1) / lanes_)};
  }

  /// Scales everything that leaves the instrument.
  [[nodiscard]] Parameter& level() noexcept { return level_; }

  /// Scales single voices.
  [[nodiscard]] VoiceValues& volumes() noexcept { return volumes_; }

  [[nodiscard]] int notes() const noexcept { return polyphony_ == 0 ? 0 : count_; }

  /// If so, `start` has to cut a fade short, and the frames before it must have been rendered.
  [[nodiscard]] bool isFull() const noexcept { return count_ == slots(); }

  void start(Frame frame, const order::StartNote& note, Link& link) noexcept;
  void release(Frame frame, float key) noexcept;
  void releaseAll(Frame frame) noexcept;

  /// Whether that note sounds before `frame`. If so, those frames must have been rendered before
  /// it is changed, held again or resumed.
  [[nodiscard]] bool startsBefore(std::uint32_t serial, Frame frame) noexcept;
  void change(Frame frame, const order::ChangeVoice& change) noexcept;
  void change(Frame frame, const order::ChangeVelocity& change) noexcept;
  void act(Frame frame, const order::ActOnVoice& act, const InstrumentPlan& plan) noexcept;

  /// Fades every voice out. One that is always on then starts afresh.
  void silence(Frame frame) noexcept;

  /// The two passes of shedding. Voices that are fading already take no part.
  void count(Frame frame, LoudnessCensus& census) noexcept;
  void shed(Frame frame, LoudnessCensus& census) noexcept;

  /// The audible notes that wait for a release by key. Only while no thread is rendering.
  [[nodiscard]] std::vector<order::StartNote> heldNotes();

  /// Takes note of a new plan.
  void adopt(Frame frame, const InstrumentPlan& plan) noexcept;

  /// Ends the voices that have died away and restarts those that broke.
  void review(Frame frame, const InstrumentPlan& plan, Link& link) noexcept;

 private:
  struct Voice {
    Frame start = 0;
    Frame release = kNever;
    Frame retrigger = -1;
    Frame stolen = kNever;
    Frame paused = kNever;
    Frame heard = 0;  ///< the last review at which it had made a sound
    float loudness = 0;
    float key = 0;
    float velocity = 0;
    float velocitySlope = 0;  ///< until `velocityArrives`
    Frame velocityArrives = 0;
    std::uint32_t serial = 0;
    int slot = 0;
    int faults = 0;  ///< in quick succession
    bool isFollowed = false;
    bool isScattered = false;
    bool isSustained = false;  ///< by a pedal alone
    bool isParked = false;     ///< paused, with its state put aside

    /// The gate opens for at least one frame.
    void releaseAt(Frame frame) noexcept {
      release = std::min(release, std::max({frame, start + 1, retrigger + 2}));
    }
  };

  [[nodiscard]] std::span<Voice> sounding() noexcept {
    return {voices_.data(), static_cast<std::size_t>(count_)};
  }
  // The number of lanes is a power of two, and these are used too often to divide.
  [[nodiscard]] VoicePack& packOf(int index) noexcept {
    return packs_[index >> std::countr_zero(static_cast<unsigned>(lanes_))];
  }
  [[nodiscard]] int laneOf(int index) const noexcept { return index & (lanes_ - 1); }
  [[nodiscard]] int find(std::uint32_t serial) noexcept;
  [[nodiscard]] Frame endStart(const Voice& voice) const noexcept;
  [[nodiscard]] Frame fadeStart(const Voice& voice) const noexcept;
  [[nodiscard]] bool takeOver(Frame frame, const order::StartNote& note, Link& link) noexcept;
  void glideVelocity(Voice& voice, Frame frame, float velocity) const noexcept;
  [[nodiscard]] int chooseVictim(Frame frame) noexcept;
  [[nodiscard]] bool hasEnded(int index, Frame frame, const InstrumentPlan& plan) noexcept;
  void recover(Voice& voice, Frame frame, Link& link) noexcept;
  void park(int index, const InstrumentPlan& plan) noexcept;
  void resume(int index, Frame frame, const InstrumentPlan& plan) noexcept;
  void reportEnd(const Voice& voice, Link& link) const noexcept;
  void remove(int index, const InstrumentPlan& plan) noexcept;
  void publish(int index, Frame frame) noexcept;
  void publishTimes(int index, Frame frame) noexcept;
  void publishAll(Frame frame) noexcept;

  std::uint64_t instrument_;
  int polyphony_;
  int lanes_;
  Format format_;
  Frame fadeFrames_;
  std::vector<Voice> voices_;
  std::vector<VoicePack> packs_;
  int count_ = 0;
  Frame gatelessSince_ = kNever;
  Parameter level_{1};
  VoiceValues volumes_;
};

}  // namespace polebank
