#include "server/net/udp_socket.h"

#include <netdb.h>

#include <cerrno>
#include <memory>
#include <system_error>

#include "engine/refusal.h"

namespace polebank {

UdpSocket::UdpSocket(const std::string& host, int port) : buffer_(65'536, '\0') {
  addrinfo hints{};
  hints.ai_socktype = SOCK_DGRAM;
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &found)) {
    throw Refusal("cannot listen on {}: {}", quote(host), gai_strerror(error));
  }
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(found, freeaddrinfo);
  // A name such as localhost has both kinds of address, and most OSC clients know only IPv4.
  for (addrinfo* each = found; each != nullptr; each = each->ai_next) {
    if (each->ai_family == AF_INET && found->ai_family != AF_INET) found = each;
  }

  family_ = found->ai_family;
  socket_ = Descriptor(socket(family_, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (socket_.get() < 0 || bind(socket_.get(), found->ai_addr, found->ai_addrlen) != 0) {
    const int error = errno;
    throw Refusal("cannot listen on {} port {}: {}{}", quote(host), port,
                  std::generic_category().message(error),
                  error == EADDRINUSE ? "; stop the other server, or choose another --port" : "");
  }
  // Clients send whole patches in one burst. Only a privileged process may pass the system's cap.
  constexpr int kBufferBytes = 8 << 20;
  if (setsockopt(socket_.get(), SOL_SOCKET, SO_RCVBUFFORCE, &kBufferBytes, sizeof(int)) != 0) {
    setsockopt(socket_.get(), SOL_SOCKET, SO_RCVBUF, &kBufferBytes, sizeof(int));
  }
}

Peer UdpSocket::address() const {
  sockaddr_storage address{};
  socklen_t length = sizeof address;
  getsockname(socket_.get(), reinterpret_cast<sockaddr*>(&address), &length);
  return Peer::from(address);
}

std::optional<Packet> UdpSocket::receive() {
  sockaddr_storage address{};
  socklen_t length = sizeof address;
  const ssize_t size = recvfrom(socket_.get(), buffer_.data(), buffer_.size(), 0,
                                reinterpret_cast<sockaddr*>(&address), &length);
  if (size < 0) return std::nullopt;
  return Packet{{buffer_.data(), static_cast<std::size_t>(size)}, Peer::from(address)};
}

void UdpSocket::send(const Peer& peer, std::string_view bytes) const {
  const auto [address, length] = peer.toSocketAddress(family_);
  sendto(socket_.get(), bytes.data(), bytes.size(), 0, reinterpret_cast<const sockaddr*>(&address),
         length);
}

}  // namespace polebank
