#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "engine/control/controller.h"
#include "protocol/native/replies.h"
#include "protocol/scsynth/buffers/buffer.h"
#include "protocol/scsynth/buffers/courier.h"

namespace polebank::protocol::scsynth {

class DiskStream;

/// The server's buffers and their open files, as they will be when all commands so far have been
/// played.
class Buffers {
 public:
  static constexpr std::size_t kMaxOpenFiles = 256;

  /// While one is held for a buffer, its other commands wait their turn too.
  using Claim = std::shared_ptr<const int>;

  /// All must outlive it.
  Buffers(Controller& controller, Host& host, const Replies& replies);
  Buffers(const Buffers&) = delete;
  Buffers& operator=(const Buffers&) = delete;
  /// Ends each recording with a whole file.
  ~Buffers();

  /// Null if it is not allocated.
  [[nodiscard]] std::shared_ptr<Buffer> find(int number) const;
  /// Throws a Refusal instead.
  [[nodiscard]] std::shared_ptr<Buffer> at(int number) const;

  /// The bytes that a new buffer of that number may have.
  [[nodiscard]] std::size_t roomFor(int number) const;

  /// Null frees it. The old one has no file open.
  void put(int number, const std::shared_ptr<Buffer>& buffer);
  void setRate(int number, double rate);

  /// Throws a Refusal if that buffer cannot have a file.
  void checkRoomForFile(int number) const;
  /// It has none open. `owner` is told if the disk fails.
  void attachFile(int number, const std::shared_ptr<DiskStream>& stream, const Peer& owner);

  using AfterClosing = std::function<void(const std::optional<std::string>& trouble)>;
  /// For a step of a turn. Closes the buffer's file, if it has one, and then does `next`.
  void closeFile(int number, const AfterClosing& next);

  /// Logs what is wrong with a buffer's file, and tells `peer`.
  void report(const Peer& peer, const std::string& address, int number,
              const std::string& trouble) const;

  [[nodiscard]] Claim claim(int number);
  [[nodiscard]] bool isClaimed(int number) const;

  /// Sends `done` after the completion message, but before the /done of any command in that.
  void complete(const Host::Step& completion, const Peer& sender, std::optional<Message> done);

  void poll();

  [[nodiscard]] Courier& courier() { return courier_; }
  [[nodiscard]] Host& host() const { return host_; }
  [[nodiscard]] int serverRate() const { return controller_.format().rate; }

 private:
  struct OpenFile {
    std::shared_ptr<DiskStream> stream;
    Peer owner;
  };

  std::shared_ptr<DiskStream> detachFile(int number);
  void sendWhatIsOwed();

  Controller& controller_;
  Host& host_;
  const Replies& replies_;
  Courier courier_;
  std::map<int, std::shared_ptr<Buffer>> buffers_;
  std::map<int, OpenFile> files_;
  std::map<int, std::weak_ptr<const int>> claims_;
  std::optional<std::pair<Peer, Message>> owed_;
  std::size_t room_;
};

}  // namespace polebank::protocol::scsynth
