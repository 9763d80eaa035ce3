#pragma once

#include <CLI/CLI.hpp>
#include <set>

#include "engine/control/checks.h"
#include "io/files.h"
#include "protocol/native/arguments.h"
#include "protocol/pole/line.h"
#include "server/service/config_file.h"

namespace polebank::server {

/// The type name that marks an option as a path.
inline constexpr const char* kPathType = "PATH";

/// What a line says, as the command line would have it.
inline std::string wordFor(const CLI::Option& option, const ConfigLine& line,
                           const std::filesystem::path& config) {
  if (option.get_expected_min() == 0) return line.value.empty() ? "true" : line.value;
  if (line.value.empty()) throw Refusal("{} needs a value", line.name);
  const std::string type = option.get_type_name();
  if (type.starts_with(kPathType)) return resolveConfigPath(config, line.value);
  if (type.starts_with("TEXT")) return line.value;
  const std::optional<protocol::Argument> number = protocol::parseNumber(line.value);
  if (!number) protocol::refuseAsNumber(line.name, line.value);
  return protocol::formatArgument(*number);
}

/// Gives each option of `command` that was not on the command line its value from the file. It goes
/// by the options themselves, so a new one needs nothing here. Throws a Refusal.
inline void applyConfig(CLI::App& command, const std::filesystem::path& config) {
  std::vector<CLI::Option*> options =
      command.get_options([](const CLI::Option* option) { return option->get_configurable(); });
  std::vector<std::string_view> names;
  std::set<const CLI::Option*> given;
  for (const CLI::Option* option : options) {
    names.emplace_back(option->get_single_name());
    if (option->count() > 0) given.insert(option);
  }
  for (const ConfigLine& line : parseConfig(config, io::readBytes(config))) {
    try {
      CLI::Option& option = *options[checkChoice("option", line.name, names)];
      if (given.contains(&option)) continue;
      if (option.count() > 0 && option.get_expected_max() <= 1) {
        throw Refusal("{} is given twice", line.name);
      }
      option.add_result(wordFor(option, line, config));
      option.run_callback();
    } catch (const std::runtime_error& error) {
      throw Refusal("{}: {}", line.place, printable(error.what(), 1'000));
    }
  }
}

}  // namespace polebank::server
