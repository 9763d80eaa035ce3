#include "tests/fuzz/bench.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <memory>

#include "engine/control/synth_keeper.h"
#include "engine/engine.h"
#include "protocol/native/named_file.h"
#include "protocol/osc/packet.h"
#include "protocol/playback/score_files.h"
#include "protocol/pole/saved_patch.h"
#include "protocol/pole/score.h"
#include "protocol/router.h"

namespace polebank::fuzz {
namespace {

class EncodingHost : public protocol::Host {
 public:
  void send(const protocol::Peer& /*peer*/, const protocol::Message& message) override {
    require(protocol::decodePacket(protocol::encodeMessage(message)).size() == 1,
            "an answer is valid OSC");
  }

  void warn(const std::string& text) override {
    require(printable(text, text.size()) == text, "a warning is printable");
  }
};

/// Building an engine takes far longer than an input does.
Engine& emptiedEngine() {
  static Engine engine({.rate = limits::kMinRate});
  engine.controller().synths().stopAll();
  engine.controller().startOver(limits::kMinRate);
  return engine;
}

/// Every name means the same short sound, which is made ready only once.
std::shared_ptr<const SoundFile> shortSound(const protocol::NamedFile& named) {
  static const PcmAudio kAudio{22'050, {{0, 1, 0.5F, -1, 0.25F}}};
  static const std::array kFiles{SoundFile::prepare(kAudio, FileUse::kOnce),
                                 SoundFile::prepare(kAudio, FileUse::kLooped),
                                 SoundFile::prepare(kAudio, FileUse::kCycles)};
  auto file = std::make_shared<SoundFile>(kFiles.at(static_cast<std::size_t>(named.use)));
  file->name = named.name;
  return file;
}

void playABlock(Engine& engine, std::size_t frames = 16) {
  std::vector<float> block(2 * frames);
  engine.renderInStep(block);
  require(std::ranges::all_of(block, [](float sample) { return std::abs(sample) <= 1; }),
          "the sound is within full scale");
  engine.controller().seek(engine.nextFrame());
}

void checkRestores(const std::string& dump) {
  protocol::Score state;
  state.add("state", protocol::asSavedPatch(dump));
  protocol::supplyFiles(state, shortSound);
  Engine& engine = emptiedEngine();
  protocol::Host host;
  protocol::Router router(engine.controller(), host);
  for (const protocol::Score::Event& event : state.events()) router.carryOut(event.message);
  require(router.dump() == dump, "the state restores this patch:\n" + dump);
  playABlock(engine);
}

}  // namespace

void require(bool holds, std::string_view what) {
  if (holds) return;
  fmt::print(stderr, "It should hold that {}\n", what);
  std::abort();
}

void playMessages(const std::vector<protocol::Message>& messages, int framesEach) {
  constexpr std::size_t kMessagesInABlock = 8;
  Engine& engine = emptiedEngine();
  EncodingHost host;
  protocol::Router router(engine.controller(), host);
  protocol::Peer sender;
  sender.port = 1;
  for (std::size_t i = 0; i < messages.size(); ++i) {
    try {
      protocol::Message message = messages[i];
      if (const auto file = protocol::fileNamedBy(message)) {
        message.arguments[file->argument] = shortSound(*file);
      }
      router.carryOut(message, sender);
    } catch (const Refusal& refusal) {
      const std::string_view reason = refusal.what();
      require(printable(reason, reason.size()) == reason, "a refusal is printable");
    }
    if ((messages.size() - i) % kMessagesInABlock != 1) continue;
    playABlock(engine, kMessagesInABlock * framesEach);
    router.poll(engine.nextFrame());
  }
  checkRestores(router.dump());
}

void playFile(const std::string& name, std::string_view bytes,
              std::vector<protocol::Message> after) {
  protocol::Score score;
  try {
    protocol::addFile(score, name, std::string(bytes));
  } catch (const protocol::ScoreError&) {
    return;
  } catch (const protocol::NewerVersion&) {
    return;
  }
  std::vector<protocol::Message> messages;
  for (const protocol::Score::Event& event : score.events()) messages.push_back(event.message);
  std::ranges::move(after, std::back_inserter(messages));
  playMessages(messages);
}

}  // namespace polebank::fuzz

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  polebank::fuzz::tryInput({reinterpret_cast<const char*>(data), size});
  return 0;
}
