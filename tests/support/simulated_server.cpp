#include "tests/support/simulated_server.h"

#include "protocol/pole/line.h"

namespace polebank::test {

namespace {

protocol::Score scoreOf(const std::string& lines) {
  protocol::Score score;
  score.add("test", lines);
  return score;
}

}  // namespace

std::string osc(const std::string& line) {
  return protocol::encodeMessage(protocol::parseLine(line).value_or(protocol::PoleLine{}).message);
}

std::string bundleOf(protocol::Timetag time, const std::string& lines) {
  const protocol::Score score = scoreOf(lines);
  std::vector<std::string> elements;
  for (const protocol::Score::Event& event : score.events())
    elements.push_back(protocol::encodeMessage(event.message));
  return protocol::encodeBundle(time, elements);
}

SimulatedServer::SimulatedServer(const std::string& score)
    : dispatcher_(engine_, audio_, {"none", "simulated", 48'000, kBlock, 2}, scoreOf(score), kStart,
                  {[this](const protocol::Peer& peer, const protocol::Message& message) {
                    replies_.emplace_back(peer, message);
                  }}) {
  spdlog::set_level(spdlog::level::off);
}

void SimulatedServer::beginRound() {
  dispatcher_.beginRound(kStart.plus(now()), now());
}

void SimulatedServer::send(const std::string& lines, const protocol::Peer& sender) {
  sendPacket(bundleOf({}, lines), sender);
}

void SimulatedServer::sendAt(double seconds, const std::string& lines) {
  sendPacket(bundleOf(kStart.plus(seconds), lines));
}

void SimulatedServer::sendPacket(const std::string& bytes, const protocol::Peer& sender) {
  beginRound();
  dispatcher_.receive(bytes, sender);
  dispatcher_.endRound();
}

void SimulatedServer::runUntil(double seconds) {
  constexpr std::size_t kSamples = std::size_t{2} * kBlock;
  while (true) {
    beginRound();
    dispatcher_.endRound();
    if (now() >= seconds) return;
    sound_.resize(sound_.size() + kSamples);
    audio_.fill(std::span(sound_).last(kSamples), now(), false);
  }
}

std::vector<std::string> SimulatedServer::takeReplies(int port) {
  std::vector<std::string> lines;
  std::erase_if(replies_, [&](const auto& reply) {
    if (reply.first.port == port) lines.push_back(protocol::formatMessage(reply.second));
    return reply.first.port == port;
  });
  return lines;
}

double SimulatedServer::stat(const std::string& name) {
  send("/stats", localPeer(1));
  const std::string line = takeReplies(1).at(0);
  return std::stod(line.substr(line.find(" " + name + " ") + name.size() + 2));
}

}  // namespace polebank::test
