#pragma once

#include <sys/signalfd.h>

#include <csignal>

#include "io/descriptor.h"

namespace polebank::server {

/// Turns SIGINT, SIGTERM and SIGHUP into something to poll, so that the program can finish its
/// files. Make it before any thread: they inherit the mask, and so no signal interrupts the audio.
class StopSignals {
 public:
  StopSignals() {
    sigset_t signals;
    sigemptyset(&signals);
    for (const int each : {SIGINT, SIGTERM, SIGHUP}) {
      struct sigaction current{};
      sigaction(each, nullptr, &current);
      if (each != SIGHUP || current.sa_handler != SIG_IGN) sigaddset(&signals, each);  // nohup
    }
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    descriptor_ = io::Descriptor(signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC));
  }

  [[nodiscard]] int descriptor() const { return descriptor_.get(); }

  /// One that has come since the last call, or 0.
  [[nodiscard]] int take() const {
    signalfd_siginfo info{};
    return read(descriptor_.get(), &info, sizeof info) > 0 ? static_cast<int>(info.ssi_signo) : 0;
  }

 private:
  io::Descriptor descriptor_;
};

}  // namespace polebank::server
