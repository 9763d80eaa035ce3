#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "engine/ugens/news.h"
#include "engine/voice_id.h"
#include "protocol/scsynth/settings.h"

namespace polebank::protocol::scsynth {

/// What sclang calls a Synth. It plays a SynthDef, or is a voice of an instrument, or stands in
/// for the volume.
class Synth {
 public:
  /// A control as /g_queryTree shows it: its name or number, and its value or bus.
  using Shown = std::pair<Argument, Argument>;

  explicit Synth(std::string name) : name_(std::move(name)) {}
  Synth(const Synth&) = delete;
  Synth& operator=(const Synth&) = delete;
  virtual ~Synth() = default;

  [[nodiscard]] const std::string& name() const { return name_; }

  // What the engine knows it by, if it is of that kind.
  [[nodiscard]] virtual std::optional<VoiceId> voice() const { return std::nullopt; }
  [[nodiscard]] virtual SynthId synthId() const { return 0; }
  [[nodiscard]] virtual std::size_t ugens() const { return 0; }

  /// Throws a Refusal for settings of which none is to be made.
  virtual void check(std::span<const Setting> /*settings*/) const {}
  /// They must have passed `check`. Those that it has no use for are passed over.
  virtual void set(std::span<const Setting> settings) = 0;
  /// Throws a Refusal about one that was passed over, if the sender should hear of it.
  virtual void reportSlips(std::span<const Setting> /*settings*/) const {}

  /// That of the control `offset` further on. It is 0 if there is none.
  [[nodiscard]] virtual double get(const Argument& control, int offset) const = 0;
  [[nodiscard]] virtual std::vector<Shown> show() const = 0;

  /// Whether it needs `followBuses`, because the engine does not do that for it.
  [[nodiscard]] virtual bool hasBusesToFollow() const { return false; }
  virtual void followBuses() {}

  /// It may be told what it has been told before.
  virtual void setRunning(bool /*isRunning*/) {}
  virtual void stop() {}

  /// Whether it has ended with no word from the engine.
  [[nodiscard]] virtual bool hasFreedItself() const { return false; }

 private:
  std::string name_;
};

}  // namespace polebank::protocol::scsynth
