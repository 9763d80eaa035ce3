#include "server/service/state_file.h"

#include "io/files.h"
#include "protocol/playback/rehearsal.h"
#include "protocol/pole/saved_patch.h"

namespace polebank::server {

std::filesystem::path StateFile::spareName(std::string_view why) const {
  for (int number = 1;; ++number) {
    std::filesystem::path name = fmt::format("{}.{}-{}", path_.native(), why, number);
    if (!exists(symlink_status(name))) return name;
  }
}

std::optional<protocol::Score> StateFile::restore(const Format& format,
                                                  const io::SampleFolders& samples) {
  if (!exists(path_)) return std::nullopt;
  if (!is_regular_file(path_))
    throw Refusal("the state {} is not a plain file", io::shownPath(path_));
  const std::string bytes = io::readBytes(path_);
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
    const std::filesystem::path aside = spareName("damaged");
    rename(path_, aside);
    const std::string_view cause = error.what();
    spdlog::error("the state is damaged, and has been set aside as {}: {}", io::shownPath(aside),
                  cause.substr(0, cause.find('\n')));
    return std::nullopt;
  }
  const std::filesystem::path copy = spareName("original");
  copy_file(path_, copy);
  spdlog::info("the state was written by hand, so it has been copied to {}", io::shownPath(copy));
  return score;
}

void StateFile::poll(const Dispatcher& dispatcher) {
  constexpr double kIntervalSeconds = 0.5;
  jobs_.poll();
  if (jobs_.isBusy() || steadySeconds() < nextLook_) return;
  if (revision_ == dispatcher.revision() && !isFailing_) return;
  write(dispatcher);
  nextLook_ = steadySeconds() + kIntervalSeconds;
}

void StateFile::write(const Dispatcher& dispatcher) {
  revision_ = dispatcher.revision();
  std::string dump = dispatcher.state();
  if (dump == written_ && !isFailing_) return;
  written_ = dump;
  const auto onSuccess = [this] {
    if (std::exchange(isFailing_, false)) spdlog::info("the state is being saved again");
  };
  jobs_.add(
      [onSuccess, path = path_, dump = std::move(dump)] {
        io::writeDurably(path, protocol::asSavedPatch(dump));
        return onSuccess;
      },
      [this](const std::string& reason) {
        if (std::exchange(isFailing_, true)) return;
        spdlog::error("the state is not being saved: {}; playing on, and trying again", reason);
      });
}

bool StateFile::finish(const Dispatcher& dispatcher) {
  constexpr std::chrono::seconds kPatience{2};
  jobs_.poll(kPatience);
  write(dispatcher);
  jobs_.poll(kPatience);
  return !isFailing_ && !jobs_.isBusy();
}

}  // namespace polebank::server
