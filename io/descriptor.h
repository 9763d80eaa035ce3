#pragma once

#include <sys/socket.h>
#include <unistd.h>

#include <utility>

namespace polebank::io {

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  [[nodiscard]] int get() const { return number_; }

  /// For a socket, and for options that it can do without.
  void setOption(int level, int option, int value) const {
    setsockopt(number_, level, option, &value, sizeof value);
  }

 private:
  int number_;
};

}  // namespace polebank::io
