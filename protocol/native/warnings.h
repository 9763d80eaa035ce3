#pragma once

#include <string>
#include <utility>

#include "protocol/native/host.h"
#include "protocol/native/replies.h"
#include "protocol/pole/warning.h"

namespace polebank::protocol {

/// Takes the dialects' warnings to whoever should hear of them: the log and the sender of the
/// message in hand, or else the player of the file that it comes from.
class Warnings {
  struct Audience {
    const Peer* sender = nullptr;
    const Warn* player = nullptr;
  };

 public:
  /// Says whose message is in hand, for as long as it lives.
  class Scope {
   public:
    Scope(Warnings& warnings, const Peer& sender) : Scope(warnings, Audience{.sender = &sender}) {}
    Scope(Warnings& warnings, const Warn& player) : Scope(warnings, Audience{.player = &player}) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { warnings_.audience_ = outer_; }

   private:
    Scope(Warnings& warnings, Audience audience)
        : warnings_(warnings), outer_(std::exchange(warnings.audience_, audience)) {}

    Warnings& warnings_;
    Audience outer_;
  };

  Warnings(Host& host, const Replies& replies) : host_(host), replies_(replies) {}

  /// What a dialect is given to warn with.
  [[nodiscard]] Warn forDialect() const {
    return [this](const std::string& cause) { give(cause); };
  }

 private:
  void give(const std::string& cause) const {
    if (audience_.player != nullptr) {
      (*audience_.player)(cause);
      return;
    }
    host_.warn(cause);
    if (audience_.sender != nullptr) replies_.send(*audience_.sender, {"/warning", {cause}});
  }

  Host& host_;
  const Replies& replies_;
  Audience audience_;
};

}  // namespace polebank::protocol
