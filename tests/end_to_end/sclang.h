#pragma once

#include <gmock/gmock.h>

#include <string>

#include "tests/end_to_end/live_server.h"

namespace polebank::test {

/// Headless, with none of the user's extensions. A script with a mistake hangs, hence the limit.
class Sclang {
 public:
  Sclang(const std::string& script, const Words& arguments, bool withQuark = false)
      : process_(
            Words{"timeout", "60", "sclang", "-l", configuration(withQuark), sourceFile(script)} +
                arguments,
            {"QT_QPA_PLATFORM=offscreen", "QTWEBENGINE_DISABLE_SANDBOX=1", "HOME=" + home_ / ".",
             "XDG_CONFIG_HOME=" + home_ / ".", "XDG_DATA_HOME=" + home_ / "."}) {}

  [[nodiscard]] std::string posted() const { return process_.output(); }

  std::string finish() {
    EXPECT_EQ(process_.wait(), 0) << posted();
    EXPECT_THAT(posted(), testing::Not(testing::HasSubstr("ERROR")));
    return posted();
  }

 private:
  [[nodiscard]] std::string configuration(bool withQuark) const {
    return home_.write("sclang.yaml",
                       withQuark ? "includePaths: ['" + sourceFile("clients/supercollider") + "']"
                                 : "includePaths: []");
  }

  Folder home_;
  Process process_;
};

}  // namespace polebank::test
