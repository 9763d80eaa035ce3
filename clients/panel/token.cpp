#include "clients/panel/token.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

#include "engine/refusal.h"
#include "io/files.h"

namespace polebank::clients::panel {
namespace {

constexpr std::size_t kTokenBytes = 16;

bool isPrivate(const std::filesystem::path& file) {
  struct stat status{};
  return stat(file.c_str(), &status) == 0 && S_ISREG(status.st_mode) &&
         (status.st_mode & (S_IRWXG | S_IRWXO)) == 0;
}

}  // namespace

std::string newToken() {
  std::array<unsigned char, kTokenBytes> bytes{};
  if (getentropy(bytes.data(), bytes.size()) != 0) {
    throw std::system_error(errno, std::generic_category(), "no random numbers for a token");
  }
  return fmt::format("{:02x}", fmt::join(bytes, ""));
}

std::string keptToken(const std::filesystem::path& file) {
  if (isPrivate(file)) {
    const std::string text = io::readBytes(file);
    std::string kept = text.substr(0, text.find_first_not_of("0123456789abcdef"));
    if (kept.size() == 2 * kTokenBytes) return kept;
  }
  std::error_code ignored;
  create_directories(file.parent_path(), ignored);
  remove(file, ignored);  // or the new file would take its permissions
  std::string token = newToken();
  const mode_t mask = umask(S_IRWXG | S_IRWXO);
  try {
    io::writeDurably(file, token + "\n");
  } catch (const Refusal&) {
    umask(mask);
    throw;
  }
  umask(mask);
  return token;
}

}  // namespace polebank::clients::panel
