// The commands that add and remove SynthDefs.
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <exception>
#include <iterator>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "protocol/native/disk.h"
#include "protocol/scsynth/call.h"
#include "protocol/scsynth/unsupported.h"

namespace polebank::protocol::scsynth {
namespace {

/// What some files held. One that is damaged does not keep the others out.
struct Delivery {
  std::vector<FiledSynthDef> defs;
  std::vector<std::string> refusals = {};
};

Delivery readSynthDefFiles(const Disk& disk, const std::vector<std::string>& names) {
  Delivery delivery;
  std::size_t size = 0;
  for (const std::string& name : names) {
    try {
      const std::string bytes = disk.read(name);
      std::ranges::move(readSynthDefFile(bytes), std::back_inserter(delivery.defs));
      size += bytes.size();
    } catch (const Refusal& refusal) {
      delivery.refusals.push_back(fmt::format("{}: {}", printable(name, 256), refusal.what()));
    }
    if (size > Definitions::kMaxBytes) {
      throw Refusal("the files are past the limit of {} MiB", Definitions::kMaxBytes >> 20U);
    }
  }
  return delivery;
}

[[noreturn]] void refuseDefinitions(std::span<const std::string> reasons) {
  constexpr std::size_t kMostReasons = 16;
  const std::size_t told = std::min(reasons.size(), kMostReasons);
  throw Refusal("{}{}", fmt::join(reasons.first(told), "; "),
                told < reasons.size() ? fmt::format("; and {} more", reasons.size() - told) : "");
}

/// The end of a command that brings SynthDefs, which may come after its Call.
class Installation {
 public:
  Installation(Call& call, std::string command)
      : definitions_(call.definitions),
        replies_(call.replies),
        sender_(call.sender),
        command_(std::move(command)),
        complete_(call.readCompletion()) {}

  /// As on scsynth, the completion message comes before /done, and runs whatever was refused.
  void finish(Delivery delivery) const {
    auto [accepted, refusals] = definitions_.add(std::move(delivery.defs));
    std::ranges::move(delivery.refusals, std::back_inserter(refusals));
    std::exception_ptr failure;
    try {
      complete_();
    } catch (const Unsupported&) {
      failure = std::current_exception();  // it says the same, and that a sound is missing
    } catch (const Refusal& refusal) {
      refusals.emplace_back(refusal.what());
    }
    if (accepted > 0 || refusals.empty()) replies_.send(sender_, {"/done", {command_}});
    if (failure) std::rethrow_exception(failure);
    if (!refusals.empty()) refuseDefinitions(refusals);
  }

 private:
  Definitions& definitions_;
  const Replies& replies_;
  Peer sender_;
  std::string command_;
  Host::Step complete_;
};

void receiveDefinitions(Call& call) {
  const Argument& argument = call.arguments.any("DEFINITION");
  const auto* blob = std::get_if<OtherArgument>(&argument);
  if (blob == nullptr) throw Refusal("DEFINITION must be a blob, not {}", describe(argument));
  Installation(call, "/d_recv").finish({readSynthDefFile(blob->bytes)});
}

template <bool kIsFolder>
void loadDefinitions(Call& call) {
  const std::string path = call.arguments.text("PATH");
  const Installation installation(call, kIsFolder ? "/d_loadDir" : "/d_load");
  call.host.offload([=](const Disk& disk) -> Host::Step {
    const std::vector<std::string> names =
        kIsFolder ? disk.filesUnder(path, ".scsyndef") : disk.match(path);
    if (!kIsFolder && names.empty()) throw Refusal("there is no file '{}'", printable(path, 256));
    return [installation, delivery = readSynthDefFiles(disk, names)]() mutable {
      installation.finish(std::move(delivery));
    };
  });
}

void freeDefinitions(Call& call) {
  std::vector<std::string> names;
  while (!call.arguments.done()) names.push_back(call.arguments.text("NAME"));
  for (const std::string& name : names) call.definitions.remove(name);
}

void freeAllDefinitions(Call& call) {
  call.definitions.clear();
}

}  // namespace

std::span<const Handler> definitionCommands() {
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"/d_recv", "DEFINITION [MESSAGE]", receiveDefinitions, true},
      {"/d_load", "PATH [MESSAGE]", loadDefinitions<false>, true},
      {"/d_loadDir", "PATH [MESSAGE]", loadDefinitions<true>, true},
      {"/d_free", "NAME...", freeDefinitions, true},
      {"/d_freeAll", "", freeAllDefinitions, true},
  });
  return kHandlers;
}

}  // namespace polebank::protocol::scsynth
