#include "clients/panel/poller.h"

#include <sys/epoll.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <system_error>
#include <utility>

namespace polebank::clients::panel {

Poller::Poller() : epoll_(epoll_create1(EPOLL_CLOEXEC)) {
  if (epoll_.get() < 0) throw std::system_error(errno, std::generic_category());
}

void Poller::watch(const io::Descriptor& watched, Handler handler) {
  epoll_event event{.events = EPOLLIN, .data = {.fd = watched.get()}};
  epoll_ctl(epoll_.get(), EPOLL_CTL_ADD, watched.get(), &event);
  handlers_[watched.get()] = std::move(handler);
}

void Poller::awaitRoom(const io::Descriptor& watched, bool awaits) const {
  epoll_event event{.events = EPOLLIN, .data = {.fd = watched.get()}};
  if (awaits) event.events |= EPOLLOUT;
  epoll_ctl(epoll_.get(), EPOLL_CTL_MOD, watched.get(), &event);
}

void Poller::forget(const io::Descriptor& watched) {
  if (handlers_.erase(watched.get()) > 0) {
    epoll_ctl(epoll_.get(), EPOLL_CTL_DEL, watched.get(), nullptr);
  }
}

void Poller::dispatch() {
  std::array<epoll_event, 64> events{};
  const int count = epoll_wait(epoll_.get(), events.data(), events.size(), 0);
  for (int i = 0; i < count; ++i) {
    const int descriptor = events.at(i).data.fd;
    const auto found = handlers_.find(descriptor);
    if (found != handlers_.end()) Handler(found->second)();  // a copy, since it may forget itself
  }
}

double secondsNow() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace polebank::clients::panel
