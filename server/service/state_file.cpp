#include "server/service/state_file.h"

#include <system_error>
#include <utility>

#include "io/files.h"
#include "protocol/playback/rehearsal.h"
#include "protocol/pole/saved_patch.h"

namespace polebank::server {
namespace {

std::filesystem::path spareName(const std::filesystem::path& path, std::string_view why) {
  for (int number = 1;; ++number) {
    std::filesystem::path name = fmt::format("{}.{}-{}", path.native(), why, number);
    if (!exists(symlink_status(name))) return name;
  }
}

void setAside(const std::filesystem::path& path, std::string_view cause) {
  const std::filesystem::path aside = spareName(path, "damaged");
  rename(path, aside);
  spdlog::error("the state is damaged, and has been set aside as {}: {}", io::shownPath(aside),
                cause.substr(0, cause.find('\n')));
}

/// Empty if there is no such file.
std::string readState(const std::filesystem::path& path) {
  if (!exists(path)) return "";
  if (!is_regular_file(path))
    throw Refusal("the state {} is not a plain file", io::shownPath(path));
  return io::readBytes(path);
}

/// With no SynthDefs there is no file.
void writeSynthDefs(const std::filesystem::path& path, const std::string& bytes) {
  if (!bytes.empty()) {
    io::writeDurably(path, bytes);
  } else if (std::error_code error; !remove(path, error) && error) {
    throw Refusal("cannot remove {}: {}", io::shownPath(path), error.message());
  }
}

}  // namespace

std::optional<protocol::Score> StateFile::restore(const Format& format,
                                                  const io::SampleFolders& samples) {
  readSynthDefs();
  const std::string bytes = readState(path_);
  if (bytes.empty()) return std::nullopt;

  protocol::Score score;
  try {
    score.add(path_, bytes);
    const bool isOurs = score.isSaved();
    protocol::supplyFiles(score, [&](const protocol::NamedFile& file) {
      try {
        return samples.readFor(path_, isOurs, file);
      } catch (const Refusal& refusal) {
        spdlog::warn("{}; the state keeps its name, and it is silent", refusal.what());
        return protocol::standInFor(file);
      }
    });
    protocol::checkScore(score, format, logWarning);
    if (!isOurs && score.events().empty()) throw protocol::ScoreError({"there is no patch in it"});
    if (isOurs) return score;
  } catch (const protocol::ScoreError& error) {
    setAside(path_, error.what());
    return std::nullopt;
  }
  const std::filesystem::path copy = spareName(path_, "original");
  copy_file(path_, copy);
  spdlog::info("the state was written by hand, so it has been copied to {}", io::shownPath(copy));
  return score;
}

void StateFile::readSynthDefs() {
  const std::string bytes = readState(defsPath_);
  try {
    if (!bytes.empty()) restoredDefs_ = protocol::scsynth::readSynthDefFile(bytes);
  } catch (const Refusal& refusal) {
    setAside(defsPath_, refusal.what());
  }
}

void StateFile::handOverSynthDefs(Dispatcher& dispatcher) {
  if (restoredDefs_.empty()) return;
  protocol::scsynth::Definitions& definitions = dispatcher.definitions();
  const bool isAllThereIs = definitions.revision() == 0;
  try {
    const auto [accepted, refusals] = definitions.add(std::exchange(restoredDefs_, {}));
    spdlog::info("restored {} SynthDefs from {}{}", accepted, io::shownPath(defsPath_),
                 refusals.empty() ? "" : fmt::format(", and {} that cannot run", refusals.size()));
    if (isAllThereIs) defsRevision_ = definitions.revision();
  } catch (const Refusal& refusal) {
    setAside(defsPath_, refusal.what());
  }
}

void StateFile::poll(Dispatcher& dispatcher) {
  constexpr double kIntervalSeconds = 0.5;
  handOverSynthDefs(dispatcher);
  jobs_.poll();
  if (jobs_.isBusy() || steadySeconds() < nextLook_) return;
  if (revision_ == dispatcher.revision() && !isFailing_) return;
  write(dispatcher);
  nextLook_ = steadySeconds() + kIntervalSeconds;
}

void StateFile::write(Dispatcher& dispatcher) {
  revision_ = dispatcher.revision();
  std::optional<std::string> dump = dispatcher.state();
  if (std::exchange(written_, dump) == dump && !isFailing_) dump.reset();
  std::optional<std::string> defs;
  const protocol::scsynth::Definitions& definitions = dispatcher.definitions();
  if (std::exchange(defsRevision_, definitions.revision()) != definitions.revision() ||
      isFailing_) {
    defs = definitions.lasting();
  }
  if (!dump && !defs) return;
  const auto onSuccess = [this] {
    if (std::exchange(isFailing_, false)) spdlog::info("the state is being saved again");
  };
  jobs_.add(
      [onSuccess, path = path_, defsPath = defsPath_, dump = std::move(dump),
       defs = std::move(defs)] {
        if (dump) io::writeDurably(path, protocol::asSavedPatch(*dump));
        if (defs) writeSynthDefs(defsPath, *defs);
        return onSuccess;
      },
      [this](const std::string& reason) {
        if (std::exchange(isFailing_, true)) return;
        spdlog::error("the state is not being saved: {}; playing on, and trying again", reason);
      });
}

bool StateFile::finish(Dispatcher& dispatcher) {
  constexpr std::chrono::seconds kPatience{2};
  handOverSynthDefs(dispatcher);
  jobs_.poll(kPatience);
  write(dispatcher);
  jobs_.poll(kPatience);
  return !isFailing_ && !jobs_.isBusy();
}

}  // namespace polebank::server
