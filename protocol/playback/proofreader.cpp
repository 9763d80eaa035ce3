#include "protocol/playback/proofreader.h"

#include <algorithm>
#include <tuple>
#include <variant>

#include "engine/control/checks.h"
#include "engine/units/catalog.h"
#include "protocol/mapping/request.h"
#include "protocol/native/presets.h"
#include "protocol/playback/endless_notes.h"
#include "protocol/pole/slips.h"
#include "protocol/verbs.h"

namespace polebank::protocol {
namespace {

/// A refusal is slow, and each new node gives every waiting button another try.
constexpr std::size_t kMostFailedPresses = 20'000;

/// Refuses a command for what it names, without carrying it out.
void checkNames(const Command& command, const Controller& controller) {
  const Patch& patch = controller.patch();
  const auto checkEnds = [&](const auto& cable) {
    std::ignore = patch.output(Path(cable.from));
    std::ignore = patch.input(Path(cable.to));
  };
  if (const auto* set = std::get_if<command::Set>(&command)) {
    checkDuration("the ramp time", set->seconds, controller.format());
    if (set->curve == Curve::kExponential && set->seconds > 0 && set->value == 0) {
      throw Refusal("an exp ramp cannot reach zero");
    }
    for (const std::string& path : set->paths) {
      const InputPort input = patch.settable(Path(path));
      checkUse(*input.node->type, input.node->settings, input.port,
               checkValue("the value", set->value));
    }
  } else if (const auto* note = std::get_if<command::Note>(&command)) {
    const Path path(note->instrument);
    if (patch.instrument(path).isMain() || !path.node.empty()) {
      throw Refusal("{} takes no notes", quote(path.text));
    }
  } else if (const auto* node = std::get_if<command::NewNode>(&command)) {
    checkOptions(findUnitType(node->type), node->options);
    std::ignore = patch.instrument(Path(node->path));
  } else if (const auto* freed = std::get_if<command::Free>(&command)) {
    const Path path(freed->path);
    std::ignore = patch.instrument(path);
    if (!path.node.empty()) std::ignore = patch.node(path);
  } else if (const auto* connect = std::get_if<command::Connect>(&command)) {
    checkEnds(*connect);
  } else if (const auto* disconnect = std::get_if<command::Disconnect>(&command)) {
    checkEnds(*disconnect);
  }
}

/// The path that a /new makes, or else null.
const std::string* pathMadeBy(const Message& message) {
  if (!equalIgnoringCase(message.address, "/new") || message.arguments.empty()) return nullptr;
  return std::get_if<std::string>(message.arguments.data());
}

}  // namespace

void Proofreader::read(std::span<const Score::Event> moment) {
  bool hasGrown = false;
  for (const Score::Event& event : moment) {
    readNumbers(event);
    if (equalIgnoringCase(event.message.address, "/map")) readMap(event);
    if (const std::string* path = pathMadeBy(event.message)) {
      hasGrown = true;
      if (Path(*path).node.empty()) instruments_[*path] = &event;
    }
  }
  if (hasGrown) std::erase_if(buttons_, [this](Button& button) { return canAct(button); });
}

/// "cutoff 2 500" is far more likely 2500 Hz than a ramp to 2 Hz that takes eight minutes.
void Proofreader::readNumbers(const Score::Event& event) const {
  const auto& [address, arguments] = event.message;
  const bool isDepth = equalIgnoringCase(address, "/connect");
  const std::size_t at = isDepth ? 2 : 0;
  if (arguments.size() < at + 2) return;
  const auto* first = std::get_if<std::int64_t>(&arguments[at]);
  const auto* second = std::get_if<std::int64_t>(&arguments[at + 1]);
  if (first == nullptr || second == nullptr || *first < 1 || *second < 100 || *second > 999) return;
  const std::string* path = isDepth ? std::get_if<std::string>(&arguments[1]) : &address;
  if (path == nullptr || controller_.patch().findNode(*path) == nullptr) return;
  try {
    const Span span = usualSpan(controller_.patch().input(Path(*path)));
    const auto thousands = static_cast<double>(*first);
    if (thousands < span.low && 1'000 * thousands <= span.high) {
      onWarning_(event, aboutSpacedNumber(std::to_string(*first), std::to_string(*second)));
    }
  } catch (const Refusal&) {
    return;  // a pattern, or a controller's address
  }
}

void Proofreader::readMap(const Score::Event& event) {
  std::optional<Message> stored;
  try {
    stored = std::get<mapping::Map>(mapping::translate(event.message, controller_)).target.message;
  } catch (const Refusal&) {
    return;  // its instrument was there at its own line, and has been freed since
  }
  if (!stored || (isVerb(stored->address) && !findByName(native::verbs(), stored->address))) return;
  if (const std::string* path = pathMadeBy(*stored)) madeByButtons_.insert(*path);
  Button button{&event, std::move(*stored), ""};
  if (!canAct(button)) buttons_.push_back(std::move(button));
}

bool Proofreader::canAct(Button& button) {
  if (failedPresses_ == kMostFailedPresses) return true;
  try {
    const native::Request request = native::translate(button.message, controller_);
    if (const auto* command = std::get_if<Command>(&request)) checkNames(*command, controller_);
    if (const auto* made = std::get_if<native::NewFromPreset>(&request)) findPreset(made->preset);
    return true;
  } catch (const Refusal& refusal) {
    ++failedPresses_;
    button.cause = refusal.what();
    return false;
  }
}

bool Proofreader::waitsForAnotherButton(const Message& message) const {
  const std::string* own = pathMadeBy(message);
  const auto isMadeByButton = [&](const Argument& word) {
    const auto* text = std::get_if<std::string>(&word);
    if (text == nullptr) return false;
    for (std::string path = *text; path.starts_with('/'); path.resize(path.rfind('/'))) {
      if (madeByButtons_.contains(path) && (own == nullptr || path != *own)) return true;
    }
    return false;
  };
  return isMadeByButton(message.address) || std::ranges::any_of(message.arguments, isMadeByButton);
}

void Proofreader::finish() {
  for (const auto& [event, message, cause] : buttons_) {
    if (!waitsForAnotherButton(message)) onWarning_(*event, "this button can never act: " + cause);
  }
  for (const Instrument* instrument : instrumentsWithEndlessNotes(controller_.patch())) {
    const auto made = instruments_.find(instrument->path());
    if (made == instruments_.end()) continue;
    onWarning_(
        *made->second,
        fmt::format("the notes of {0} can never end: {0}/note/gate is connected, so a voice lasts "
                    "until it is silent, and nothing silences it; let an adsr drive the gain of a "
                    "vca before {0}/out",
                    instrument->path()));
  }
}

}  // namespace polebank::protocol
