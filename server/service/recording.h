#pragma once

#include <spdlog/spdlog.h>

#include <filesystem>
#include <memory>

#include "engine/refusal.h"
#include "io/files.h"
#include "server/audio/recorder.h"

namespace polebank::server {

/// What --record asks for. A WAV file has one rate, so each change of rate begins another.
class Recording {
 public:
  /// With no `path` nothing is recorded. Throws a Refusal if the file cannot be made.
  Recording(std::filesystem::path path, const Format& format, SampleType type)
      : path_(std::move(path)), type_(type) {
    if (!path_.empty()) recorder_ = std::make_unique<Recorder>(path_, format, type);
  }

  /// May be null.
  [[nodiscard]] Recorder* recorder() const { return recorder_.get(); }

  /// take.wav goes on in take-2.wav, or the first such name that is free.
  void goOnAt(const Format& format) {
    if (!recorder_) return;
    finish();
    std::filesystem::path next = path_;
    std::error_code error;
    for (int part = 2; is_regular_file(next, error); ++part) {
      next.replace_filename(
          fmt::format("{}-{}{}", path_.stem().native(), part, path_.extension().native()));
    }
    try {
      recorder_ = std::make_unique<Recorder>(next, format, type_);
      spdlog::info("the recording goes on at {} Hz in {}", format.rate, io::shownPath(next));
    } catch (const Refusal& refusal) {
      isWhole_ = false;
      spdlog::error("the recording has stopped: {}", refusal.what());
    }
  }

  /// Returns whether every frame has been written.
  bool finish() {
    if (recorder_ && !recorder_->finish()) isWhole_ = false;
    recorder_.reset();
    return isWhole_;
  }

 private:
  std::filesystem::path path_;
  SampleType type_;
  std::unique_ptr<Recorder> recorder_;
  bool isWhole_ = true;
};

}  // namespace polebank::server
