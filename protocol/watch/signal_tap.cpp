#include <charconv>

#include "engine/refusal.h"
#include "protocol/watch/tap.h"

namespace polebank::protocol::watch {
namespace {

void addSamples(SignalProbe& probe, const std::string& path, std::vector<Message>& news) {
  constexpr int kMostAtOnce = 128;  // an engine that runs ahead must not keep us here
  SignalProbe::Block block;
  for (int left = kMostAtOnce; left > 0 && probe.take(block); --left) {
    Message& message = news.emplace_back(Message{"/tap.samples", {path, block.first}});
    message.arguments.insert(message.arguments.end(), block.samples.begin(), block.samples.end());
  }
}

class OutputTap final : public Tap {
 public:
  OutputTap(Controller& controller, const std::string& path)
      : Tap(controller, path),
        probe_(controller.probes().addToOutput(controller.patch().output(Path(path)))) {}

  void collect(std::vector<Message>& news) override {
    addSamples(*probe_, path_, news);
    const std::optional<OutputPort> output = findOutput();
    if (output && !ProbeSetter::isOn(*output->node, probe_)) {
      probe_ = controller_.probes().addToOutput(*output);
    }
  }

  void remove() override {
    if (const auto output = findOutput()) controller_.probes().remove(*output->node, probe_);
  }

 private:
  std::shared_ptr<SignalProbe> probe_;
};

class ChannelTap final : public Tap {
 public:
  ChannelTap(Controller& controller, const std::string& path, int channel)
      : Tap(controller, path), probe_(controller.probes().addToChannel(channel)) {}

  void collect(std::vector<Message>& news) override { addSamples(*probe_, path_, news); }
  void remove() override { controller_.probes().removeFromChannel(probe_); }

 private:
  std::shared_ptr<SignalProbe> probe_;
};

}  // namespace

std::unique_ptr<Tap> tapSignal(Controller& controller, const std::string& path) {
  int number = 0;
  const char* const end = path.data() + path.size();
  if (path.empty() || std::from_chars(path.data(), end, number).ptr != end) {
    return std::make_unique<OutputTap>(controller, path);
  }
  const int channels = controller.format().channels;
  if (number < 1 || number > channels) {
    throw Refusal("the device has the channels 1 to {}, and not {}", channels, printable(path));
  }
  return std::make_unique<ChannelTap>(controller, path, number - 1);
}

}  // namespace polebank::protocol::watch
