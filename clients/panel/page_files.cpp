#include "clients/panel/page_files.h"

#include <array>
#include <cstdlib>
#include <filesystem>
#include <map>

#include "io/files.h"

namespace polebank::clients::panel {
namespace {

std::optional<std::string> bytesOfPageFile(std::string_view name) {
  static const std::map<std::string_view, std::string_view> kBuiltIn{
#include "page_files.inc"
  };
  const char* folder = std::getenv("POLEBANK_PAGE_FOLDER");
  if (folder == nullptr || *folder == '\0') {
    const auto found = kBuiltIn.find(name);
    return found == kBuiltIn.end() ? std::nullopt : std::optional(std::string(found->second));
  }
  const std::filesystem::path file = std::filesystem::path(folder) / name;
  const bool leavesFolder = name.starts_with('/') || name.find("..") != std::string_view::npos;
  if (std::error_code error; leavesFolder || !is_regular_file(file, error)) return std::nullopt;
  return io::readBytes(file);
}

}  // namespace

Response pageFile(std::string_view name) {
  using Kind = std::pair<std::string_view, const char*>;
  static constexpr auto kKinds =
      std::to_array<Kind>({{".html", "text/html; charset=utf-8"},
                           {".js", "text/javascript; charset=utf-8"},
                           {".css", "text/css; charset=utf-8"},
                           {".svg", "image/svg+xml"},
                           {".png", "image/png"},
                           {".webmanifest", "application/manifest+json"}});
  for (const auto& [ending, type] : kKinds) {
    if (!name.ends_with(ending)) continue;
    if (std::optional<std::string> bytes = bytesOfPageFile(name)) {
      return {Status::kOk, type, std::move(*bytes)};
    }
  }
  return refusalWith(Status::kNotFound, "The page has no such file.");
}

}  // namespace polebank::clients::panel
