#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "protocol/osc/packet.h"
#include "tests/support/scsynth.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {

/// A server with a client that has logged in, and the SynthDef `level`, which holds that control
/// on the left.
class SynthServer : public testing::Test {
 protected:
  using Lines = std::vector<std::string>;

  SynthServer() {
    server.send("/notify 1");
    define("level", R"(Out.ar(0, K2A.ar(\level.kr(0.25))))");
  }

  static protocol::Argument blobOf(const std::string& bytes) {
    return protocol::OtherArgument{'b', bytes};
  }

  Lines answersTo(const protocol::Message& message) {
    server.takeReplies();
    server.sendPacket(protocol::encodeMessage(message));
    return settle();
  }

  Lines answersTo(const std::string& lines) {
    server.takeReplies();
    server.send(lines);
    return settle();
  }

  /// `completion` has a message on each line.
  Lines define(const std::string& name, const std::string& text,
               const std::string& completion = "") {
    protocol::Message message = receive(synthDefOf(name, text));
    if (!completion.empty()) message.arguments.push_back(blobOf(bundleOf({}, completion)));
    return answersTo(message);
  }

  /// The last frame on the left, a little after `lines`.
  float levelAfter(const std::string& lines) {
    answersTo(lines);
    return server.take().left().back();
  }

  SimulatedServer server;

 private:
  Lines settle() {
    server.runFor(0.04);
    return server.takeReplies();
  }
};

}  // namespace polebank::test
