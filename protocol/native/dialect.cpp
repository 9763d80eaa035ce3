#include "protocol/native/dialect.h"

#include <variant>

#include "protocol/native/presets.h"

namespace polebank::protocol::native {

void Dialect::carryOut(const Message& message, const Peer& sender) {
  std::visit([&](const auto& request) { perform(request, sender); },
             translate(message, controller_));
}

void Dialect::perform(const Command& command, const Peer& sender) {
  const auto* note = std::get_if<command::Note>(&command);
  if (note == nullptr || !takeNote_(*note)) controller_.apply(command);
  if (const auto* connect = std::get_if<command::Connect>(&command)) checkSide(*connect);
  if (const auto* node = std::get_if<command::NewNode>(&command)) checkSource(*node);
  observer_(command, sender);
}

/// These are no mistakes, since a patch must open where its input is not there.
void Dialect::checkSource(const command::NewNode& command) const {
  const Path path(command.path);
  const Node& node = controller_.patch().node(path);
  if (node.type->fileUse != nullptr && !node.file) {
    warn_(fmt::format("{} is silent, since it has no file; give 'file NAME' in /new", node.path()));
  }
  const int inputs = controller_.format().inputs;
  if (node.type->name == "input" && node.settings.front() >= inputs) {
    warn_(fmt::format(
        "{} is silent, since channel {} counts from 0 and {} come in; see serve's --inputs, or "
        "render's --input",
        node.path(), node.settings.front(), inputs));
  }
}

/// A source without a port is its node's first output, which for `out` is half of the sound.
void Dialect::checkSide(const command::Connect& command) const {
  const Path from(command.from);
  if (from.node != "out" || !from.port.empty()) return;
  warn_(
      fmt::format("as a source, {0} is only the left side; connect {0}/left and {0}/right by name",
                  command.from));
}

void Dialect::perform(const NewFromPreset& request, const Peer& sender) {
  build(request, controller_);
  observer_(command::NewInstrument{request.path}, sender);
}

void Dialect::perform(const query::Get& request, const Peer& sender) {
  constexpr std::size_t kMostDatagrams = 256;
  if (!sender.isNobody() && sender.connection == 0 && request.answers.size() > kMostDatagrams) {
    throw Refusal("{} answers are past the limit of {} over UDP; ask over TCP",
                  request.answers.size(), kMostDatagrams);
  }
  for (const Message& answer : request.answers) replies_.send(sender, answer);
}

void Dialect::perform(const query::Dump& request, const Peer& sender) {
  if (request.page == 0) dumpPages_.takeSnapshot(state_.text());
  replies_.send(sender, dumpPages_.page(request.page));
}

void Dialect::perform(const query::Stats& /*request*/, const Peer& sender) {
  replies_.send(sender, host_.stats());
}

void Dialect::perform(const query::Sync& request, const Peer& sender) {
  replies_.sendWhenPlayed(sender, {"/synced", request.id});
}

void Dialect::perform(const query::ReplyTypes& request, const Peer& sender) {
  replies_.setPlain(sender, request.arePlain);
}

void Dialect::perform(const query::Quit& /*request*/, const Peer& sender) {
  host_.quit(sender);
  replies_.send(sender, {"/done", {"/quit"}});  // sclang waits for it
}

}  // namespace polebank::protocol::native
