#pragma once

#include <gmock/gmock.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "io/sound_reader.h"
#include "protocol/pole/line.h"
#include "tests/support/measure.h"
#include "tests/support/process.h"
#include "tests/support/scsynth.h"
#include "tests/support/simulated_server.h"
#include "tests/support/sound_files.h"

namespace polebank::test {

inline Samples countingSamples(std::size_t count, float step = 1) {
  Samples samples(count);
  for (std::size_t i = 0; i < count; ++i) samples[i] = static_cast<float>(i + 1) * step;
  return samples;
}

inline Samples samplesInFile(const std::string& path) {
  io::SoundReader reader(path);
  Samples samples(reader.frames().value_or(0) * reader.channels());
  reader.readAnyValues(samples);
  return samples;
}

/// A live server with a real disk and a simulated clock. In a line, `@` stands for its folder, and
/// what follows a ` then ` is the completion message of what comes before.
class BufferServer : public testing::Test {
 protected:
  using Lines = std::vector<std::string>;

  [[nodiscard]] protocol::Message messageOf(std::string line) const {
    for (std::size_t at = 0; (at = line.find('@', at)) != std::string::npos;) {
      line.replace(at, 1, folder / "");
    }
    protocol::Message next;
    for (bool isLast = true;; isLast = false) {
      const std::size_t split = line.rfind(" then ");
      const std::string own = split == std::string::npos ? line : line.substr(split + 6);
      protocol::Message message = protocol::parseLine(own).value_or(protocol::PoleLine{}).message;
      if (!isLast)
        message.arguments.emplace_back(protocol::OtherArgument{'b', encodeMessage(next)});
      if (split == std::string::npos) return message;
      next = message;
      line.resize(split);
    }
  }

  void send(const Lines& lines, const protocol::Peer& sender = SimulatedServer::kClient) {
    std::vector<std::string> elements;
    for (const std::string& line : lines) elements.push_back(encodeMessage(messageOf(line)));
    server.sendPacket(protocol::encodeBundle({}, elements), sender);
  }

  void settle() {
    EXPECT_TRUE(eventually([&] {
      for (int i = 0; i < 3; ++i) server.runFor(0.001);
      return !server.dispatcher().isBusy();
    }));
  }

  Lines answersTo(const Lines& lines, const protocol::Peer& sender = SimulatedServer::kClient) {
    send(lines, sender);
    settle();
    return server.takeReplies(sender.port);
  }

  std::string answerTo(const std::string& line) {
    const Lines answers = answersTo({line});
    EXPECT_EQ(answers.size(), 1) << line << ": " << testing::PrintToString(answers);
    return answers.empty() ? "" : answers.front();
  }

  void expectDone(const Lines& lines) {
    EXPECT_THAT(answersTo(lines), testing::Each(testing::StartsWith("/done")));
  }

  Samples contentsOf(int buffer) {
    expectDone({fmt::format("/b_write {} @contents.wav wav float", buffer)});
    return samplesInFile(folder / "contents.wav");
  }

  void define(const std::string& name, const std::string& text) {
    server.sendPacket(encodeMessage(receive(synthDefOf(name, text))));
    EXPECT_THAT(answersTo({}), testing::ElementsAre("/done /d_recv"));
  }

  Folder folder;
  SimulatedServer server;
};

}  // namespace polebank::test
