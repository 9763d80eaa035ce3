#include <fmt/format.h>

#include <cstdio>

#include "clients/polectl/commands.h"
#include "engine/refusal.h"
#include "protocol/native/arguments.h"
#include "protocol/native/named_file.h"
#include "protocol/osc/pattern.h"
#include "protocol/pole/line.h"

namespace polebank::clients {
namespace {

/// A server that has gone cannot say so, so it counts as having quit once it stops answering.
std::vector<protocol::Message> askToQuit(Client& client, const protocol::Message& quit) {
  constexpr int kMostRounds = 500;
  client.sync();
  client.send(quit);
  try {
    for (int round = 0; round < kMostRounds; ++round) {
      client.send({"/stats", {}});
      while (const std::optional<protocol::Message> answer = client.receive(0.01)) {
        if (failureIn(*answer)) return {*answer};
      }
    }
  } catch (const NoServer&) {
    return {};
  }
  throw Refusal("the server has not quit");
}

std::vector<protocol::Message> answersTo(Client& client, const protocol::Message& message) {
  if (protocol::isQuit(message)) return askToQuit(client, message);
  const auto* path =
      message.arguments.empty() ? nullptr : std::get_if<std::string>(message.arguments.data());
  const bool mayBeMany =
      equalIgnoringCase(message.address, "/get") && path != nullptr && protocol::isPattern(*path);
  return mayBeMany ? client.overTcp().ask(message) : client.ask(message);
}

}  // namespace

protocol::Message answerTo(Client& client, const protocol::Message& question) {
  for (protocol::Message& answer : client.ask(question)) {
    if (answer.address == question.address + ".reply") return std::move(answer);
    if (const auto failure = failureIn(answer)) throw Refusal("{}", *failure);
  }
  throw Refusal("the server did not answer {}", question.address);
}

int sendWords(Client& client, const std::vector<std::string>& words) {
  if (words.empty() || !words[0].starts_with('/')) {
    throw Refusal("send needs an address that begins with '/', as in: polectl send /stats");
  }
  protocol::Message message{words[0], {}};
  for (std::size_t i = 1; i < words.size(); ++i)
    message.arguments.push_back(protocol::parseWord(words[i]));
  return sendMessage(client, message);
}

void printWarning(const std::string& text) {
  fmt::print(stderr, "polectl: warning: {}\n", printable(text, std::string::npos));
}

int sendMessage(Client& client, const protocol::Message& message) {
  int status = 0;
  for (const protocol::Message& answer : answersTo(client, message)) {
    if (const auto failure = failureIn(answer)) {
      fmt::print(stderr, "polectl: {}\n", *failure);
      status = 1;
    } else if (answer.address == "/warning") {
      printWarning(protocol::Arguments(answer, "TEXT").text("TEXT"));
    } else {
      fmt::print("{}\n", protocol::formatMessage(answer));
    }
  }
  return status;
}

std::string fetchDump(Client& client) {
  constexpr int kMostRestarts = 5;
  Client stream = client.overTcp();
  std::string text;
  double snapshot = 0;
  for (std::int64_t page = 0, restarts = 0; restarts < kMostRestarts;) {
    const protocol::Message answer = answerTo(stream, {"/dump", {page}});
    protocol::Arguments arguments(answer, "SNAPSHOT PAGE PAGES TEXT");
    const double own = arguments.number("SNAPSHOT");
    if (page > 0 && own != snapshot) {
      page = 0;
      text.clear();
      ++restarts;
      continue;
    }
    snapshot = own;
    page = static_cast<std::int64_t>(arguments.number("PAGE")) + 1;
    const bool isLast = static_cast<double>(page) >= arguments.number("PAGES");
    text += arguments.text("TEXT");
    if (isLast) return text;
  }
  throw Refusal("other clients keep replacing the dump before it is read");
}

protocol::Score fetchPatch(Client& client) {
  protocol::Score score;
  score.add("the server's patch", fetchDump(client));
  protocol::supplyFiles(score, protocol::standInFor);
  return score;
}

}  // namespace polebank::clients
