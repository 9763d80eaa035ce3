#include <fmt/core.h>

#include <cstdio>

#include "clients/polectl/commands.h"
#include "engine/refusal.h"
#include "protocol/native/arguments.h"
#include "protocol/osc/pattern.h"
#include "protocol/pole/line.h"

namespace polebank {
namespace {

/// A server that has gone cannot say so, so it counts as having quit once it stops answering.
std::vector<Message> askToQuit(Client& client, const Message& quit) {
  constexpr int kMostRounds = 500;
  client.sync();
  client.send(quit);
  try {
    for (int round = 0; round < kMostRounds; ++round) {
      client.send({"/stats", {}});
      while (const std::optional<Message> answer = client.receive(0.01)) {
        if (failureIn(*answer)) return {*answer};
      }
    }
  } catch (const NoServer&) {
    return {};
  }
  throw Refusal("the server has not quit");
}

std::vector<Message> answersTo(Client& client, const Message& message) {
  if (isQuit(message)) return askToQuit(client, message);
  const auto* path =
      message.arguments.empty() ? nullptr : std::get_if<std::string>(message.arguments.data());
  const bool mayBeMany =
      equalIgnoringCase(message.address, "/get") && path != nullptr && isPattern(*path);
  return mayBeMany ? client.overTcp().ask(message) : client.ask(message);
}

}  // namespace

Message answerTo(Client& client, const Message& question) {
  for (Message& answer : client.ask(question)) {
    if (answer.address == question.address + ".reply") return std::move(answer);
    if (const auto failure = failureIn(answer)) throw Refusal("{}", *failure);
  }
  throw Refusal("the server did not answer {}", question.address);
}

int sendWords(Client& client, const std::vector<std::string>& words) {
  if (words.empty() || !words[0].starts_with('/')) {
    throw Refusal("send needs an address that begins with '/', as in: polectl send /stats");
  }
  Message message{words[0], {}};
  for (std::size_t i = 1; i < words.size(); ++i) message.arguments.push_back(parseWord(words[i]));
  return sendMessage(client, message);
}

int sendMessage(Client& client, const Message& message) {
  int status = 0;
  for (const Message& answer : answersTo(client, message)) {
    if (const auto failure = failureIn(answer)) {
      fmt::print(stderr, "polectl: {}\n", *failure);
      status = 1;
    } else {
      fmt::print("{}\n", formatMessage(answer));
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
    const Message answer = answerTo(stream, {"/dump", {page}});
    Arguments arguments(answer, "SNAPSHOT PAGE PAGES TEXT");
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

Score fetchPatch(Client& client) {
  Score score;
  score.add("the server's patch", fetchDump(client));
  return score;
}

}  // namespace polebank
