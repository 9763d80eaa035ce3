// What the buffer commands share.
#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "protocol/scsynth/buffers/buffers.h"
#include "protocol/scsynth/call.h"

namespace polebank::protocol::scsynth {

/// As scsynth reads an integer: a fraction is dropped.
int readWhole(Call& call, std::string_view name, int low = std::numeric_limits<int>::min(),
              int high = std::numeric_limits<int>::max());
/// The same if a number comes next, and else `otherwise`.
int readWholeOr(int otherwise, Call& call, std::string_view name,
                int low = std::numeric_limits<int>::min());
[[nodiscard]] bool isNumberNext(const Call& call);
int readBufferNumber(Call& call, std::string_view name = "BUFFER");
float readSample(Call& call, std::string_view name);

/// From the sample `from` of one buffer on, to the sample `to` of another, or of the same.
Courier::Piece copying(std::shared_ptr<Buffer> source, std::size_t from,
                       std::shared_ptr<Buffer> target, std::size_t to);

/// An asynchronous command about one buffer. It outlives its Call, and its steps pass copies on.
class Errand {
 public:
  using Step = std::function<void(const Errand&)>;

  /// When all other arguments have been read. Reads the completion message, and does `step` in the
  /// command's turn.
  static void begin(Call& call, int number, const Step& step);

  /// Closes any file that the buffer has open. Trouble with it is reported, but stops nothing.
  void afterClosingFile(const Host::Step& next) const;

  /// Carries out the completion message, and answers /done, or else /fail with the `trouble`.
  void finish(const std::optional<std::string>& trouble = {}) const;
  [[nodiscard]] Host::Step finisher() const {
    return [*this] { finish(); };
  }

  Buffers& buffers;
  int number;
  Peer sender;

 private:
  Errand(Call& call, int buffer);

  std::string address_;
  Host::Step completion_;
  Buffers::Claim claim_;
};

}  // namespace polebank::protocol::scsynth
