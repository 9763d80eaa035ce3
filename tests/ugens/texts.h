// For trying many UGens on one signal.
#pragma once

#include <fmt/format.h>

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace polebank::test {

/// Each of `calls` after `preamble`, once for each of `rates`, which takes the place of any `@`.
inline std::vector<std::string> textsOf(std::string_view preamble,
                                        std::initializer_list<std::string_view> calls,
                                        std::initializer_list<std::string_view> rates = {"ar"}) {
  std::vector<std::string> texts;
  for (const std::string_view rate : rates) {
    for (const std::string_view call : calls) {
      std::string& text = texts.emplace_back(fmt::format("{}; {}", preamble, call));
      for (auto at = text.find('@'); at != std::string::npos; at = text.find('@')) {
        text.replace(at, 1, rate);
      }
    }
  }
  return texts;
}

}  // namespace polebank::test
