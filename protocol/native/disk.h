#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace polebank::protocol {

/// The files that one sender's commands may name. The protocol opens none itself, and as it stands
/// this has none.
///
/// Any thread may call it. All methods may wait, and throw a Refusal that names the file.
class Disk {
 public:
  Disk() = default;
  Disk(const Disk&) = delete;
  Disk& operator=(const Disk&) = delete;
  virtual ~Disk() = default;

  /// The plain files that a path with wildcards stands for, if any, in order.
  [[nodiscard]] virtual std::vector<std::string> match(const std::string& pattern) const;

  /// The plain files at any depth whose names end so, in order.
  [[nodiscard]] virtual std::vector<std::string> filesUnder(const std::string& folder,
                                                            std::string_view ending) const;

  /// All of a plain file.
  [[nodiscard]] virtual std::string read(const std::string& name) const;
};

}  // namespace polebank::protocol
