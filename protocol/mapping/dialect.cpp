#include "protocol/mapping/dialect.h"

#include <algorithm>
#include <exception>
#include <utility>
#include <variant>

#include "engine/control/checks.h"
#include "engine/units/catalog.h"
#include "protocol/mapping/dead_maps.h"
#include "protocol/mapping/faders.h"
#include "protocol/pole/line.h"

namespace polebank::protocol::mapping {

Dialect::Dialect(Controller& controller, Host& host, const Replies& replies, Warn warn,
                 Dialects dialects)
    : controller_(controller),
      host_(host),
      replies_(replies),
      warn_(std::move(warn)),
      dialects_(std::move(dialects)),
      mapper_(controller.patch(), warn_),
      subscribers_(controller.patch(), mapper_, replies) {}

void Dialect::carryOut(const Message& message, const Peer& sender) {
  std::visit([&](const auto& request) { perform(request, sender); },
             translate(message, controller_));
}

void Dialect::offer(const Message& message) {
  if (!lesson_ || message.address.starts_with("/midi/")) return;
  const std::optional<MapSource> source = lesson_->learner.consider(
      message, [this](const MapSource& each) { return mapper_.has(each); });
  if (!source) return;

  Travel travel = Travel::toBeFound();
  if (lesson_->range) {
    travel = Travel(*lesson_->range);
  } else if (!lesson_->learner.wantsButton()) {
    for (const double value : lesson_->learner.heardFrom(*source)) travel.follow(value);
  } else {
    const double pressed =
        message.arguments.empty() ? 1 : numberIn(message.arguments[source->argument]).value_or(1);
    travel = Travel({0, std::max(pressed, 1.0)});
  }
  finishLesson(*source, travel);
}

void Dialect::finishLesson(const MapSource& source, const Travel& travel) {
  const std::optional<Lesson> lesson = std::exchange(lesson_, std::nullopt);
  if (!lesson) return;
  const MapTarget& target = lesson->target;
  mapper_.map(source, travel, target);
  lastLearned_ = source;
  const Message learned{"/learned",
                        {source.text(), target.message ? target.message->address : target.path}};
  replies_.send(lesson->sender, learned);
  host_.inform(formatMessage(learned).substr(1));
}

void Dialect::move(const Message& message, const Peer& sender) {
  carryOutAll(mapper_.translate(message), sender);
}

bool Dialect::hear(const Message& message, const Peer& sender) {
  offer(message);
  if (!isMapped(message.address)) return isControllerNoise(message);
  move(message, sender);
  return true;
}

/// One whose node is gone does not hold up the others.
void Dialect::carryOutAll(const std::vector<Message>& messages, const Peer& sender) const {
  std::exception_ptr firstRefusal;
  for (const Message& message : messages) {
    try {
      dialects_.carryOut(message, sender);
    } catch (const Refusal&) {
      if (!firstRefusal) firstRefusal = std::current_exception();
    }
  }
  if (firstRefusal) std::rethrow_exception(firstRefusal);
}

void Dialect::noteCommand(const Command& command, const Peer& sender) {
  if (subscribers_.isEmpty()) return;
  const Patch& patch = controller_.patch();
  if (const auto* set = std::get_if<command::Set>(&command)) {
    for (const std::string& path : set->paths) {
      subscribers_.noteChange(patch.settable(Path(path)), sender);
    }
  } else if (const auto* node = std::get_if<command::NewNode>(&command)) {
    noteNewValues(patch.node(Path(node->path)));
  } else if (const auto* instrument = std::get_if<command::NewInstrument>(&command)) {
    for (const auto& [name, each] : patch.instrument(Path(instrument->path)).nodes) {
      noteNewValues(*each);
    }
  }
}

/// Even whoever made the node is told, since a button that loads a preset does not know its values.
void Dialect::noteNewValues(Node& node) {
  for (std::size_t port = 0; port < node.inputs.size(); ++port) {
    if (node.type == &controlUnit() ||
        node.inputs[port].target() != node.type->inputs[port].initial) {
      subscribers_.noteChange({&node, port}, {});
    }
  }
}

void Dialect::poll(Frame now) {
  if (now < nextPublication_) return;
  nextPublication_ = now + controller_.format().frames(Subscribers::kIntervalSeconds);
  subscribers_.publish(now);
}

std::vector<Message> Dialect::dump() const {
  // A button whose pattern or /get names nothing any more would keep its dump from being read.
  return mapper_.dump([this](const MapTarget& target) {
    try {
      if (target.message) dialects_.checkStored(*target.message);
      return true;
    } catch (const Refusal&) {
      return false;
    }
  });
}

void Dialect::startOver(const std::function<void()>& build) {
  const std::vector<Message> loadButtons = mapper_.dump([](const MapTarget& target) {
    return target.message && equalIgnoringCase(target.message->address, "/load");
  });
  mapper_.unmapAll();  // the notes that it would release go with the patch
  build();
  for (const Message& button : loadButtons) {
    const auto request = std::get<Map>(translate(button, controller_));
    if (!mapper_.knows(request.source.address) && mapper_.hasRoom()) perform(request, {});
  }
  for (const auto& [name, instrument] : controller_.patch().instrumentsByName()) {
    for (const InputPort input : fadersOf(*instrument)) subscribers_.noteChange(input, {});
  }
}

void Dialect::perform(const Map& request, const Peer& /*sender*/) {
  dialects_.checkSource(request.source.address);
  if (request.target.message) dialects_.checkStored(*request.target.message);
  mapper_.map(request.source, Travel(request.range.value_or(Span{})), request.target);
  if (const auto cause = whyItCannotAct(request, controller_.patch())) warn_(*cause);
}

void Dialect::perform(const Unmap& request, const Peer& sender) {
  carryOutAll(request.source ? mapper_.unmap(*request.source, request.path) : mapper_.unmapAll(),
              sender);
}

void Dialect::perform(const Learn& request, const Peer& sender) {
  if (request.target) {
    const std::optional<Message>& stored = request.target->message;
    if (stored) dialects_.checkStored(*stored);
    lesson_ = Lesson{mapper_.checked(*request.target), request.range, sender,
                     Learner(stored.has_value())};
  } else {
    lesson_.reset();
  }
  if (const auto last = std::exchange(lastLearned_, std::nullopt)) mapper_.settle(*last);
}

void Dialect::perform(const Controls& request, const Peer& sender) {
  const Instrument& instrument = controller_.patch().instrument(Path(request.instrument));
  Message answer{"/controls.reply", {instrument.path()}};
  for (const InputPort input : fadersOf(instrument)) {
    const Span span = usualSpan(input);
    answer.arguments.insert(
        answer.arguments.end(),
        {shortestPath(input).substr(instrument.path().size() + 1),
         static_cast<float>(input.value().at(controller_.frame())), static_cast<float>(span.low),
         static_cast<float>(span.high), span.curveName()});
  }
  replies_.send(sender, answer);
}

void Dialect::perform(const Subscribe& request, const Peer& sender) {
  if (sender.isNobody()) return;
  // Over TCP the connection is the only way back that is sure to be open.
  Peer listener = sender;
  if (sender.connection == 0) {
    listener.port = static_cast<std::uint16_t>(request.port.value_or(sender.port));
  }
  if (!request.wanted) {
    subscribers_.remove(listener);
    return;
  }
  if (host_.isOurselves(listener)) {
    throw Refusal("port {} is the server's own; name the one that you listen on", listener.port);
  }
  const Instrument* instrument =
      request.instrument ? &controller_.patch().instrument(Path(*request.instrument)) : nullptr;
  subscribers_.add(listener, sender, instrument, controller_.frame());
}

}  // namespace polebank::protocol::mapping
