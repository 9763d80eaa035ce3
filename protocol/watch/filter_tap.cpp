#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "engine/refusal.h"
#include "engine/units/catalog.h"
#include "engine/units/filter/small_signal.h"
#include "protocol/watch/tap.h"

namespace polebank::protocol::watch {
namespace {

/// While no voice sounds: the inputs' own values, with what the controls add. So turning a preset's
/// knob shows in silence too.
std::vector<float> inputsAtRest(const Node& node, const Controller& controller) {
  const Frame now = controller.frame();
  std::vector<double> values;
  values.reserve(node.inputs.size());
  for (const Ramp& input : node.inputs) values.push_back(input.at(now));
  const UnitType& type = *node.type;
  if (type.solveInputs != nullptr) {
    type.solveInputs(controller.format(), std::span(values).subspan(type.firstSolvedInput));
  }
  for (const Connection* each : node.instrument->connections) {
    if (each->to.node != &node || each->from.node->type != &controlUnit()) continue;
    values[each->to.port] += each->from.node->inputs.front().at(now) * each->depth.at(now);
  }
  return {values.begin(), values.end()};
}

/// In cycles a frame: even steps in pitch, and more around each root, so that no peak or notch can
/// hide between two of them.
std::vector<double> frequenciesFor(const std::vector<Complex>& roots, int rate) {
  constexpr int kSteps = 160;
  constexpr double kLowestHertz = 10;
  const double lowest = kLowestHertz / rate;
  std::vector<double> frequencies;
  for (int step = 0; step <= kSteps; ++step) {
    frequencies.push_back(lowest * std::pow(0.5 / lowest, 1.0 * step / kSteps));
  }
  for (const Complex root : roots) {
    const double angle = std::arg(root);
    const double width = std::max(std::abs(1 - std::abs(root)), angle * 1e-4);
    if (width > angle / 4) continue;
    for (const double widths : {-8.0, -4.0, -2.0, -1.0, -0.5, 0.0, 0.5, 1.0, 2.0, 4.0, 8.0}) {
      const double frequency = (angle + widths * width) / (2 * std::numbers::pi);
      if (frequency > lowest && frequency < 0.5) frequencies.push_back(frequency);
    }
  }
  std::ranges::sort(frequencies);
  const auto isSame = [](double one, double next) { return next < one * (1 + 1e-6); };
  frequencies.erase(std::ranges::unique(frequencies, isSame).begin(), frequencies.end());
  return frequencies;
}

class FilterTap final : public Tap {
 public:
  FilterTap(Controller& controller, const std::string& path) : Tap(controller, path) {}

  void collect(std::vector<Message>& news) override {
    constexpr double kIntervalSeconds = 0.04;
    const std::optional<OutputPort> output = findOutput();
    if (!output || !isLinearFilter(*output->node->type)) return;
    Node& node = *output->node;
    if (!ProbeSetter::isOn(node, probe_)) {
      probe_ = controller_.probes().addToInputs(node);
      reading_ = {};
      forgetWhatWasTold();
    }
    probe_->takeLatest(reading_);
    if (controller_.frame() < due_) return;
    due_ = controller_.frame() + controller_.format().frames(kIntervalSeconds);

    std::vector<float> inputs = reading_.hasVoice
                                    ? std::vector(reading_.inputs.begin(),
                                                  reading_.inputs.begin() + std::ssize(node.inputs))
                                    : inputsAtRest(node, controller_);
    inputs.front() = 0;  // the signal itself, which changes nothing
    std::ranges::replace_if(inputs, [](float value) { return !std::isfinite(value); }, 0.0F);
    if (inputs == told_) return;
    told_ = std::move(inputs);
    describe(*output, news);
  }

  void forgetWhatWasTold() override {
    told_.clear();
    due_ = 0;
  }

  void remove() override {
    if (const auto output = findOutput()) controller_.probes().remove(*output->node, probe_);
  }

 private:
  void describe(OutputPort output, std::vector<Message>& news) const {
    const Node& node = *output.node;
    Message inputs{"/tap.inputs", {path_}};
    for (std::size_t port = 1; port < told_.size(); ++port) {
      inputs.arguments.insert(inputs.arguments.end(),
                              {std::string(node.type->inputs[port].name), told_[port]});
    }
    const TransferFunction filter = transferFunctionOf(
        {node.type, node.settings, told_, output.port, controller_.format().rate});
    std::vector<Complex> roots = filter.poles();
    const std::vector<Complex> zeros = filter.zeros();
    news.insert(news.end(), {inputs, listed("/tap.poles", roots), listed("/tap.zeros", zeros)});
    roots.insert(roots.end(), zeros.begin(), zeros.end());
    news.push_back(responseOf(filter, roots));
  }

  [[nodiscard]] Message listed(const char* address, const std::vector<Complex>& roots) const {
    Message message{address, {path_}};
    for (const Complex root : roots) {
      message.arguments.insert(message.arguments.end(),
                               {static_cast<float>(root.real()), static_cast<float>(root.imag())});
    }
    return message;
  }

  [[nodiscard]] Message responseOf(const TransferFunction& filter,
                                   const std::vector<Complex>& roots) const {
    constexpr double kMostDecibels = 200;
    const int rate = controller_.format().rate;
    Message message{"/tap.response", {path_}};
    for (const double frequency : frequenciesFor(roots, rate)) {
      const double decibels = 20 * std::log10(filter.gainAt(frequency));
      const double shown = std::fmin(std::fmax(decibels, -kMostDecibels), kMostDecibels);
      message.arguments.insert(message.arguments.end(),
                               {static_cast<float>(frequency * rate), static_cast<float>(shown)});
    }
    return message;
  }

  std::shared_ptr<InputProbe> probe_;
  InputProbe::Reading reading_;
  std::vector<float> told_;
  Frame due_ = 0;
};

}  // namespace

std::unique_ptr<Tap> tapFilter(Controller& controller, const std::string& path) {
  const Node& node = *controller.patch().output(Path(path)).node;
  if (isLinearFilter(*node.type)) return std::make_unique<FilterTap>(controller, path);
  std::vector<std::string_view> filters;
  for (const UnitType* type : unitTypes()) {
    if (isLinearFilter(*type)) filters.push_back(type->name);
  }
  throw Refusal("{} is of the type {}, which has no poles to show; these have: {}", node.path(),
                node.type->name, fmt::join(filters, ", "));
}

}  // namespace polebank::protocol::watch
