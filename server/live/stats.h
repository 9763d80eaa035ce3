#pragma once

#include <concepts>
#include <string>

#include "protocol/osc/message.h"

namespace polebank {

/// The answer to /stats, as it is gathered.
struct StatsReply {
  Message message{"/stats.reply", {}};

  void add(std::string name, Argument value) {
    message.arguments.emplace_back(std::move(name));
    message.arguments.push_back(std::move(value));
  }

  void count(std::string name, std::integral auto value) {
    add(std::move(name), static_cast<std::int64_t>(value));
  }
};

}  // namespace polebank
