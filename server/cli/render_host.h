#pragma once

#include <cstddef>
#include <string>

#include "protocol/native/host.h"
#include "server/cli/progress.h"

namespace polebank::server {

/// Tells the user what happens in a render: as `polebank render` does, or else as scsynth does, on
/// standard output, which is all that sclang shows.
class RenderHost final : public protocol::Host {
 public:
  /// All must outlive it.
  RenderHost(const protocol::Disk& disk, const Progress& progress, bool isScsynth)
      : Host(disk), progress_(progress), isScsynth_(isScsynth) {}

  /// What a score asks to see, as by Poll.
  void inform(const std::string& text) override;
  void warn(const std::string& text) override;

  /// For a message of an .osc score that scsynth would refuse too.
  void noteFailure(const std::string& text);

  /// It stops `polebank render` with a ScoreError. In scsynth's place the render goes on.
  void noteMistake(const std::string& text);

  [[nodiscard]] std::size_t mistakes() const { return mistakes_; }

 private:
  const Progress& progress_;
  bool isScsynth_;
  std::size_t warnings_ = 0;
  std::size_t mistakes_ = 0;
};

}  // namespace polebank::server
