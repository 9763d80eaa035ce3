#include "analysis/eq/chain.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "engine/control/path.h"
#include "engine/refusal.h"

namespace polebank::analysis {
namespace {

/// Writes a chain's nodes, and then the connections between them.
class ChainWriter {
 public:
  ChainWriter(const std::string& name, double level, int rate)
      : first_("/main/" + name), rate_(rate), taps_{{first_, 1}} {
    nodes_ = fmt::format("/new {} vca gain {:.5g}\n", first_, std::pow(10, level / 20));
  }

  void operator()(const eq::Section& section) {
    std::string unit = fmt::format("eq mode {} freq {} gain {}",
                                   eq::kModeNames.at(static_cast<std::size_t>(section.mode)),
                                   section.hertz, section.gain);
    if (section.mode == eq::Mode::kPeak) unit += fmt::format(" q {:.6g}", section.q);
    taps_ = {{addNode(unit), 1}};
  }

  void operator()(const SvfMix& mix) {
    const std::string path =
        addNode(fmt::format("svf cutoff {:.7g} q {:.6g}  # {}", mix.cutoff, mix.q, mix.purpose));
    taps_ = {{path + "/lp", mix.low}, {path + "/bp", mix.band}, {path + "/hp", mix.high}};
    std::erase_if(taps_, [](const Tap& tap) { return tap.depth == 0; });
  }

  void operator()(const Delay& delay) {
    const double seconds = static_cast<double>(delay.frames) / rate_;
    taps_ = {{addNode(fmt::format("delay time {:.9g} max {:.3f}", seconds, seconds + 0.002)), 1}};
  }

  void feed(const std::string& path) {
    for (const Tap& tap : taps_) {
      connections_ += fmt::format("/connect {} {}", tap.path, path);
      connections_ += tap.depth == 1 ? "\n" : fmt::format(" {:.7g}\n", tap.depth);
    }
  }

  [[nodiscard]] std::string text() const { return nodes_ + connections_; }

 private:
  struct Tap {
    std::string path;
    double depth;
  };

  std::string addNode(const std::string& unit) {
    std::string path = first_ + std::to_string(++count_);
    nodes_ += fmt::format("/new {} {}\n", path, unit);
    feed(path);
    return path;
  }

  std::string first_;
  int rate_;
  std::vector<Tap> taps_;  ///< their sum is the sound so far
  int count_ = 0;
  std::string nodes_;
  std::string connections_;
};

}  // namespace

double SvfMix::decibelsAt(double hertz, int rate) const {
  const auto warped = [rate](double f) { return std::tan(std::numbers::pi * f / rate); };
  const std::complex<double> s(0, warped(hertz) / warped(cutoff));
  const double gain = std::abs((low + band * s / q + high * s * s) / (1.0 + s / q + s * s));
  return 20 * std::log10(std::max(gain, 1e-10));
}

GainCurve Chain::responseAt(GainCurve points, int rate) const {
  for (Point& point : points) {
    point.y = level;
    for (const Stage& stage : stages) {
      point.y +=
          std::visit([&](const auto& each) { return each.decibelsAt(point.x, rate); }, stage);
    }
  }
  return points;
}

std::string patchOf(const std::vector<Chain>& chains, const std::string& name, int rate) {
  const auto linesOf = [&](const Chain& chain, const std::string& first,
                           std::initializer_list<const char*> outputs) {
    ChainWriter writer(first, chain.level, rate);
    for (const Stage& stage : chain.stages) std::visit(writer, stage);
    for (const char* output : outputs) writer.feed(output);
    return writer.text();
  };
  if (chains.size() == 1) {
    return fmt::format("# Connect the sound to /main/{}.\n", name) +
           linesOf(chains[0], name, {"/main/out/left", "/main/out/right"});
  }
  return fmt::format("# Connect the sound to /main/{0}_left and /main/{0}_right.\n", name) +
         linesOf(chains.at(0), name + "_left", {"/main/out/left"}) + "\n" +
         linesOf(chains.at(1), name + "_right", {"/main/out/right"});
}

void checkPatchName(const std::string& name) {
  checkName(name);
  checkName(name + "_right9999");
  if (name.empty()) throw Refusal("--name cannot be empty");
  if (name == "out" || name == "note") {
    throw Refusal("/main/{} is built in; choose another --name", name);
  }
}

}  // namespace polebank::analysis
