#include "server/audio/sound_server.h"

#include <sys/socket.h>
#include <sys/un.h>

#include <cerrno>
#include <cstdlib>
#include <string>

#include "io/descriptor.h"

namespace polebank::server {
namespace {

/// A server that was stopped leaves its socket's file behind, so that alone says nothing.
bool isListenedTo(const std::string& path) {
  sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
  if (path.size() >= sizeof address.sun_path) return false;
  path.copy(address.sun_path, path.size());
  const io::Descriptor probe(socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  return connect(probe.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0 ||
         errno == EAGAIN;
}

}  // namespace

bool userHasSoundServer() {
  const char* folder = std::getenv("XDG_RUNTIME_DIR");
  return folder != nullptr && (isListenedTo(std::string(folder) + "/pulse/native") ||
                               isListenedTo(std::string(folder) + "/pipewire-0"));
}

}  // namespace polebank::server
