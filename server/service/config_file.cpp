#include "server/service/config_file.h"

#include <algorithm>
#include <cstdlib>
#include <sstream>

#include "engine/refusal.h"
#include "io/files.h"
#include "protocol/pole/line.h"
#include "protocol/pole/text_encoding.h"

namespace polebank::server {
namespace {

/// People copy names from the command line, or spell them as other config files do.
std::string tidyOptionName(std::string_view name) {
  name.remove_prefix(std::min(name.find_first_not_of('-'), name.size()));
  std::string tidy;
  for (const char c : name) {
    tidy += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  std::ranges::replace(tidy, '_', '-');
  return tidy;
}

/// Without quotes it runs to the line's end, or to a '#' that follows a space.
std::string readConfigValue(std::string_view rest) {
  protocol::skipSpaces(rest);
  if (std::optional<std::string> quoted = protocol::takeQuotedText(rest)) {
    protocol::skipSpaces(rest);
    if (!rest.empty() && rest[0] != '#') {
      throw Refusal("{} follows the value; give each value a line of its own", quote(rest));
    }
    return *quoted;
  }
  const std::string_view whole = rest;
  std::size_t end = 0;
  for (bool isAfterSpace = true; !rest.empty() && (rest[0] != '#' || !isAfterSpace);) {
    rest.remove_prefix(1);
    end = whole.size() - rest.size();
    protocol::skipSpaces(rest);
    isAfterSpace = whole.size() - rest.size() > end;
  }
  return std::string(whole.substr(0, end));
}

std::optional<ConfigLine> parseConfigLine(std::string_view line) {
  protocol::skipSpaces(line);
  if (line.empty() || line[0] == '#' || line[0] == ';') return std::nullopt;
  std::string_view front = line.substr(0, line.find('='));
  const std::string_view name = protocol::takeWord(front);
  if (equalIgnoringCase(name, "[serve]")) return std::nullopt;
  line.remove_prefix(name.size());
  protocol::skipSpaces(line);
  if (line.starts_with('=')) line.remove_prefix(1);
  return ConfigLine{tidyOptionName(name), readConfigValue(line), ""};
}

}  // namespace

std::filesystem::path findConfigFile() {
  std::vector<std::filesystem::path> folders{io::userFolder("XDG_CONFIG_HOME", ".config")};
  const char* shared = std::getenv("XDG_CONFIG_DIRS");
  std::istringstream list(shared != nullptr && *shared != '\0' ? shared : "/etc/xdg");
  for (std::string folder; std::getline(list, folder, ':');) {
    folders.push_back(std::filesystem::path(folder) / "polebank");
  }
  for (const std::filesystem::path& folder : folders) {
    std::filesystem::path file = folder / "polebank.conf";
    if (std::error_code error; folder.is_absolute() && exists(file, error)) return file;
  }
  return {};
}

std::vector<ConfigLine> parseConfig(const std::string& name, std::string bytes) {
  std::vector<ConfigLine> lines;
  std::string place = io::shownPath(name);
  try {
    std::istringstream text(protocol::decodeText(std::move(bytes)));
    int number = 0;
    for (std::string line; std::getline(text, line);) {
      place = fmt::format("{}:{}", io::shownPath(name), ++number);
      if (std::optional<ConfigLine> parsed = parseConfigLine(line)) {
        lines.emplace_back(std::move(*parsed)).place = place;
      }
    }
  } catch (const Refusal& refusal) {
    throw Refusal("{}: {}", place, refusal.what());
  }
  return lines;
}

std::string resolveConfigPath(const std::filesystem::path& config, const std::string& value) {
  const char* home = std::getenv("HOME");
  if (value.starts_with("~/") && home != nullptr) return home + value.substr(1);
  return config.parent_path() / value;
}

}  // namespace polebank::server
