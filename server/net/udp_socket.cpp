#include "server/net/udp_socket.h"

#include <linux/sock_diag.h>

#include <array>
#include <cstring>

namespace polebank::server {
namespace {

/// A datagram's header, with room for the note that says which of our addresses it concerns.
struct Envelope {
  Envelope(io::SocketAddress other, char* bytes, std::size_t size)
      : address(other), data{bytes, size} {
    header.msg_name = &address.storage;
    header.msg_namelen = address.length;
    header.msg_iov = &data;
    header.msg_iovlen = 1;
    header.msg_control = note.data();
    header.msg_controllen = note.size();
  }

  template <class Info>
  void putNote(int level, int type, const Info& info) {
    cmsghdr* item = CMSG_FIRSTHDR(&header);
    item->cmsg_level = level;
    item->cmsg_type = type;
    item->cmsg_len = CMSG_LEN(sizeof info);
    std::memcpy(CMSG_DATA(item), &info, sizeof info);
    header.msg_controllen = CMSG_SPACE(sizeof info);
  }

  template <class Info>
  Info takeNote() {
    Info info{};
    if (cmsghdr* item = CMSG_FIRSTHDR(&header)) std::memcpy(&info, CMSG_DATA(item), sizeof info);
    return info;
  }

  io::SocketAddress address;
  iovec data;
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(in6_pktinfo))> note{};
  msghdr header{};
};

}  // namespace

UdpSocket::UdpSocket(const io::SocketAddress& address)
    : socket_(io::bindSocket(address, SOCK_DGRAM)),
      family_(address.family()),
      address_(io::boundAddress(socket_)),
      buffer_(65'536, '\0') {
  socket_.setOption(family_ == AF_INET ? IPPROTO_IP : IPPROTO_IPV6,
                    family_ == AF_INET ? IP_PKTINFO : IPV6_RECVPKTINFO, 1);
  // Clients send whole patches in one burst. Only a privileged process may pass the system's cap.
  constexpr int kBufferBytes = 8 << 20;
  socket_.setOption(SOL_SOCKET, SO_RCVBUF, kBufferBytes);
  socket_.setOption(SOL_SOCKET, SO_RCVBUFFORCE, kBufferBytes);
}

bool UdpSocket::serves(const protocol::Peer& peer) const {
  return address_.host == peer.ownHost || address_.host == protocol::IpAddress{} ||
         (address_.host == io::toIpAddress(in_addr{INADDR_ANY}) && peer.host.isIpv4());
}

std::optional<Packet> UdpSocket::receive() {
  Envelope envelope({}, buffer_.data(), buffer_.size());
  const ssize_t size = recvmsg(socket_.get(), &envelope.header, 0);
  if (size < 0) return std::nullopt;
  protocol::Peer sender = envelope.address.peer();
  sender.ownHost = family_ == AF_INET
                       ? io::toIpAddress(envelope.takeNote<in_pktinfo>().ipi_spec_dst)
                       : io::toIpAddress(envelope.takeNote<in6_pktinfo>().ipi6_addr);
  return Packet{buffer_.substr(0, static_cast<std::size_t>(size)), sender};
}

std::uint32_t UdpSocket::dropped() const {
  std::array<std::uint32_t, SK_MEMINFO_VARS> counts{};
  socklen_t size = sizeof counts;
  getsockopt(socket_.get(), SOL_SOCKET, SO_MEMINFO, counts.data(), &size);
  return counts[SK_MEMINFO_DROPS];
}

void UdpSocket::send(const protocol::Peer& peer, std::string_view bytes) const {
  std::string copy(bytes);
  Envelope envelope(io::SocketAddress::of(peer, family_), copy.data(), copy.size());
  if (family_ == AF_INET) {
    in_pktinfo info{};
    std::memcpy(&info.ipi_spec_dst, &peer.ownHost.bytes[protocol::IpAddress::kIpv4Offset],
                sizeof(in_addr));
    envelope.putNote(IPPROTO_IP, IP_PKTINFO, info);
  } else {
    in6_pktinfo info{};
    std::memcpy(&info.ipi6_addr, peer.ownHost.bytes.data(), sizeof(in6_addr));
    envelope.putNote(IPPROTO_IPV6, IPV6_PKTINFO, info);
  }
  if (sendmsg(socket_.get(), &envelope.header, 0) >= 0) return;
  // It wrote to a broadcast address, which nothing can come from.
  envelope.header.msg_controllen = 0;
  sendmsg(socket_.get(), &envelope.header, 0);
}

}  // namespace polebank::server
