#include "protocol/scsynth/buffers/errand.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <utility>
#include <variant>

#include "engine/control/checks.h"
#include "engine/ugens/world.h"

namespace polebank::protocol::scsynth {

int readWhole(Call& call, std::string_view name, int low, int high) {
  return static_cast<int>(checkWithin(name, std::trunc(call.arguments.number(name)), low, high));
}

int readWholeOr(int otherwise, Call& call, std::string_view name, int low) {
  return isNumberNext(call) ? readWhole(call, name, low) : otherwise;
}

/// Text counts too, so that it is refused by the argument's name.
bool isNumberNext(const Call& call) {
  return !call.arguments.done() &&
         !std::holds_alternative<OtherArgument>(call.message.arguments[call.arguments.place()]);
}

int readBufferNumber(Call& call, std::string_view name) {
  return readWhole(call, name, 0, World::kBufferCount - 1);
}

/// A buffer may hold a table with infinities in it.
float readSample(Call& call, std::string_view name) {
  if (!call.arguments.done()) {
    const Argument& next = call.message.arguments[call.arguments.place()];
    if (std::holds_alternative<float>(next)) return std::get<float>(call.arguments.any(name));
  }
  constexpr double kLargest = std::numeric_limits<float>::max();
  const double value = call.arguments.number(name);
  return static_cast<float>(std::isfinite(value) ? std::clamp(value, -kLargest, kLargest) : value);
}

Courier::Piece copying(std::shared_ptr<Buffer> source, std::size_t from,
                       std::shared_ptr<Buffer> target, std::size_t to) {
  return [source = std::move(source), target = std::move(target), from, to](std::size_t first,
                                                                            std::size_t end) {
    if (end == first) return;
    std::memmove(&target->samples()[to + first], &source->samples()[from + first],
                 (end - first) * sizeof(float));
  };
}

Errand::Errand(Call& call, int buffer)
    : buffers(call.buffers),
      number(buffer),
      sender(call.sender),
      address_(call.message.address),
      completion_(call.readCompletion()),
      claim_(buffers.claim(buffer)) {}

void Errand::begin(Call& call, int number, const Step& step) {
  call.host.inTurn(call.message, call.sender, std::bind_front(step, Errand(call, number)));
}

void Errand::afterClosingFile(const Host::Step& next) const {
  buffers.closeFile(number, [*this, next](const std::optional<std::string>& trouble) {
    if (trouble) buffers.report(sender, "/b_close", number, *trouble);
    next();
  });
}

void Errand::finish(const std::optional<std::string>& trouble) const {
  if (trouble) buffers.report(sender, address_, number, *trouble);
  const Message done{"/done", {address_, std::int64_t{number}}};
  buffers.complete(completion_, sender, trouble ? std::nullopt : std::optional(done));
}

}  // namespace polebank::protocol::scsynth
