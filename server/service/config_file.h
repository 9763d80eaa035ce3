// The config file: `serve`'s options, one a line, as NAME = VALUE.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace polebank::server {

struct ConfigLine {
  std::string name;  ///< in lower case, with hyphens
  std::string value;
  std::string place;  ///< "file:line"
};

/// The first polebank/polebank.conf in the XDG config folders, or empty.
std::filesystem::path findConfigFile();

/// Throws a Refusal that names the line.
std::vector<ConfigLine> parseConfig(const std::string& name, std::string bytes);

/// For an option that takes a path: it counts from the config file's folder, and ~ is the home.
std::string resolveConfigPath(const std::filesystem::path& config, const std::string& value);

}  // namespace polebank::server
