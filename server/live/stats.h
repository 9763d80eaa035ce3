#pragma once

#include <concepts>
#include <string>

#include "protocol/osc/message.h"

namespace polebank::server {

/// The answer to /stats, as it is gathered.
struct StatsReply {
  protocol::Message message{"/stats.reply", {}};

  void add(std::string name, protocol::Argument value) {
    message.arguments.emplace_back(std::move(name));
    message.arguments.push_back(std::move(value));
  }

  void count(std::string name, std::integral auto value) {
    add(std::move(name), static_cast<std::int64_t>(value));
  }
};

}  // namespace polebank::server
