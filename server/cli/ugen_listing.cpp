#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/refusal.h"
#include "engine/ugens/catalog.h"
#include "engine/ugens/operators/operator_names.h"
#include "server/cli/commands.h"

namespace polebank::server {
namespace {

/// As the methods are called that make it in sclang.
std::string ratesOf(const UgenType& type) {
  constexpr std::string_view kLetters = "akid";
  constexpr std::array<std::string_view, 4> kNames{"ar", "kr", "ir", "demand"};
  std::vector<std::string_view> names;
  for (std::size_t i = 0; i < kLetters.size(); ++i) {
    if (type.rates.find(kLetters[i]) != std::string_view::npos) names.push_back(kNames.at(i));
  }
  return fmt::format("{}", fmt::join(names, " "));
}

void printUgen(const UgenType& type, bool asMarkdown) {
  if (asMarkdown) {
    fmt::print("| `{}` | {} | {} |\n", type.name, ratesOf(type), type.difference);
  } else if (type.difference.empty()) {
    fmt::print("{:22} {}\n", type.name, ratesOf(type));
  } else {
    fmt::print("{:22} {:16} {}\n", type.name, ratesOf(type), type.difference);
  }
}

void printOperators(std::string_view kind, const auto& names, bool asMarkdown) {
  constexpr std::size_t kColumns = 100;
  std::string line = fmt::format("{}:", kind);
  fmt::print("\n");
  for (const std::string_view name : names) {
    const std::string word = asMarkdown ? fmt::format("`{}`", name) : std::string(name);
    if (line.size() + 1 + word.size() > kColumns) {
      fmt::print("{}\n", line);
      line = word;
    } else {
      line += " " + word;
    }
  }
  fmt::print("{}\n", line);
}

}  // namespace

int listUgens(const std::string& name, bool asMarkdown) {
  const std::span<const UgenType> types = ugenTypes(bestSimdTarget());
  if (!name.empty()) {
    const UgenType* type = findUgenType(name, bestSimdTarget());
    if (type == nullptr) {
      std::vector<std::string_view> names;
      for (const UgenType& each : types) names.push_back(each.name);
      throw Refusal("Polebank has no UGen {}{}", quote(name), suggestIfLikely(name, names));
    }
    printUgen(*type, asMarkdown);
    return 0;
  }
  if (asMarkdown) {
    fmt::print("## The UGens\n\n| UGen | rates | how it differs from scsynth's |\n");
    fmt::print("| --- | --- | --- |\n");
  }
  for (const UgenType& type : types) printUgen(type, asMarkdown);
  if (asMarkdown) fmt::print("\n## The operators\n");
  printOperators("Unary", kUnaryOperators, asMarkdown);
  printOperators("Binary", kBinaryOperators, asMarkdown);
  return 0;
}

}  // namespace polebank::server
