#include "protocol/native/replies.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>

#include "protocol/pole/words.h"

namespace polebank::protocol {
namespace {

Message inPlainTypes(Message message) {
  constexpr double kLargestFloat = std::numeric_limits<float>::max();
  for (Argument& argument : message.arguments) {
    if (const auto* integer = std::get_if<std::int64_t>(&argument)) {
      if (!std::in_range<std::int32_t>(*integer)) argument = static_cast<float>(*integer);
    } else if (const auto* number = std::get_if<double>(&argument)) {
      argument = static_cast<float>(std::clamp(*number, -kLargestFloat, kLargestFloat));
    } else if (std::holds_alternative<OtherArgument>(argument)) {
      argument = formatArgument(argument);
    }
  }
  return message;
}

}  // namespace

bool Replies::isPlain(const Peer& peer) const {
  return std::ranges::find(plainClients_, peer) != plainClients_.end();
}

void Replies::send(const Peer& peer, const Message& message) const {
  isPlain(peer) ? host_.send(peer, inPlainTypes(message)) : host_.send(peer, message);
}

void Replies::sendWhenPlayed(const Peer& peer, const Message& message) const {
  host_.sendWhenPlayed(peer, isPlain(peer) ? inPlainTypes(message) : message);
}

void Replies::setPlain(const Peer& peer, bool isPlain) {
  std::erase(plainClients_, peer);
  if (!isPlain) return;
  if (plainClients_.size() == kMaxPlainClients) plainClients_.pop_front();
  plainClients_.push_back(peer);
}

}  // namespace polebank::protocol
