#pragma once

#include <functional>
#include <map>

#include "io/descriptor.h"

namespace polebank::clients::panel {

/// The panel's own descriptors behind a single one, which the web server's loop can wait for.
class Poller {
 public:
  /// It may be called when there is nothing to do.
  using Handler = std::function<void()>;

  Poller();

  /// Calls `handler` whenever `watched` can be read, until it is forgotten.
  void watch(const io::Descriptor& watched, Handler handler);
  /// Whether to call it also while it can be written.
  void awaitRoom(const io::Descriptor& watched, bool awaits) const;
  void forget(const io::Descriptor& watched);

  /// Can be read while `dispatch` has work.
  [[nodiscard]] int descriptor() const { return epoll_.get(); }
  void dispatch();

 private:
  io::Descriptor epoll_;
  std::map<int, Handler> handlers_;
};

/// Since some fixed moment.
double secondsNow();

}  // namespace polebank::clients::panel
