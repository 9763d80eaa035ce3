// The commands that allocate and free buffers, and that set and get their samples.
#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "protocol/osc/packet.h"
#include "protocol/scsynth/buffers/errand.h"

namespace polebank::protocol::scsynth {
namespace {

void allocateBuffer(Call& call) {
  const int number = readBufferNumber(call);
  const int frames = readWhole(call, "FRAMES", 1);
  const int channels = readWholeOr(1, call, "CHANNELS", 1);
  Errand::begin(call, number, [=](const Errand& errand) {
    Buffers& buffers = errand.buffers;
    const auto buffer =
        std::make_shared<Buffer>(frames, channels, buffers.serverRate(), buffers.roomFor(number));
    errand.afterClosingFile([=] {
      errand.buffers.put(number, buffer);
      errand.finish();
    });
  });
}

void freeBuffer(Call& call) {
  Errand::begin(call, readBufferNumber(call), [](const Errand& errand) {
    errand.afterClosingFile([=] {
      errand.buffers.put(errand.number, nullptr);
      errand.finish();
    });
  });
}

void zeroBuffer(Call& call) {
  Errand::begin(call, readBufferNumber(call), [](const Errand& errand) {
    const std::shared_ptr<Buffer> buffer = errand.buffers.find(errand.number);
    const auto zero = [buffer](std::size_t first, std::size_t end) {
      if (buffer) std::ranges::fill(buffer->samples().subspan(first, end - first), 0.0F);
    };
    errand.buffers.courier().carry(buffer ? buffer->samples().size() : 0, zero, errand.finisher());
  });
}

void queryBuffers(Call& call) {
  constexpr std::size_t kMostAtOnce = 3'000;
  std::vector<int> numbers;
  while (!call.arguments.done()) numbers.push_back(readWhole(call, "BUFFER"));
  if (numbers.size() > kMostAtOnce) {
    throw Refusal("one message may ask about up to {} buffers", kMostAtOnce);
  }
  const auto answer = [&buffers = call.buffers, &replies = call.replies, sender = call.sender,
                       numbers] {
    Message info{"/b_info", {}};
    for (const int number : numbers) {
      const std::shared_ptr<Buffer> buffer = buffers.find(number);
      const SoundBuffer shape = buffer ? buffer->shape() : SoundBuffer{};
      info.arguments.insert(info.arguments.end(),
                            {std::int64_t{number}, std::int64_t{shape.frames},
                             std::int64_t{shape.channels}, static_cast<float>(shape.rate)});
    }
    replies.send(sender, info);
  };
  const bool waits =
      std::ranges::any_of(numbers, std::bind_front(&Buffers::isClaimed, &call.buffers));
  waits ? call.host.inTurn(call.message, call.sender, answer) : answer();
}

/// The stretches of a buffer that one message names, and their values.
struct Stretches {
  struct Stretch {
    std::size_t first;
    std::size_t count;
    std::size_t firstValue;
  };

  std::vector<Stretch> list;
  std::vector<float> values;
  bool mayHangOver = false;  ///< the buffer's end, as on scsynth those that are written may
  bool areLevel = false;     ///< each has only one value

  [[nodiscard]] std::size_t samples() const {
    std::size_t sum = 0;
    for (const Stretch& stretch : list) sum += stretch.count;
    return sum;
  }

  void fitInto(const Buffer& buffer) {
    const std::size_t size = buffer.samples().size();
    for (Stretch& stretch : list) {
      if (stretch.count == 0) continue;
      const std::size_t last = stretch.first + (mayHangOver ? 0 : stretch.count - 1);
      if (last >= size) throw Refusal("index out of range: {}, of {} samples", last, size);
      stretch.count = std::min(stretch.count, size - stretch.first);
    }
  }

  /// Calls `visit` with the sample and the value of each from `from` up to `to`, as they count
  /// through all the stretches.
  template <class Visit>
  void forEach(std::span<float> buffer, std::size_t from, std::size_t to, Visit visit) {
    std::size_t passed = 0;
    for (const auto& [first, count, firstValue] : list) {
      for (std::size_t i = std::max(from, passed); i < std::min(to, passed + count); ++i) {
        visit(buffer[first + i - passed], values[firstValue + (areLevel ? 0 : i - passed)]);
      }
      passed += count;
    }
  }
};

enum class SampleRuns : std::uint8_t { kSingle, kCounted, kFilled };

Stretches::Stretch readStretch(Call& call, SampleRuns form, const Stretches& soFar) {
  const auto first = static_cast<std::size_t>(readWhole(call, "INDEX", 0));
  const int count = form == SampleRuns::kSingle ? 1 : readWhole(call, "COUNT", 0);
  return {first, static_cast<std::size_t>(count), soFar.values.size()};
}

/// These commands are not asynchronous, and pass all that waits for other buffers. But unlike
/// scsynth's they do not pass what waits for their own.
template <class Visit>
void visitSamples(Call& call, int number, const std::shared_ptr<Stretches>& stretches, Visit visit,
                  const Host::Step& next) {
  Buffers& buffers = call.buffers;
  const bool waits =
      buffers.isClaimed(number) || !buffers.courier().hasRoomFor(stretches->samples());
  const auto step = [=, &buffers, claim = buffers.claim(number)] {
    const std::shared_ptr<Buffer> buffer = buffers.at(number);
    stretches->fitInto(*buffer);
    const auto piece = [=](std::size_t from, std::size_t to) {
      stretches->forEach(buffer->samples(), from, to, visit);
    };
    buffers.courier().carry(stretches->samples(), piece, [claim, next] { next(); });
  };
  waits ? call.host.inTurn(call.message, call.sender, step) : step();
}

template <SampleRuns kForm>
void setSamples(Call& call) {
  const int number = readBufferNumber(call);
  const auto stretches = std::make_shared<Stretches>();
  stretches->mayHangOver = true;
  stretches->areLevel = kForm == SampleRuns::kFilled;
  while (!call.arguments.done()) {
    const std::size_t count =
        stretches->list.emplace_back(readStretch(call, kForm, *stretches)).count;
    for (std::size_t i = 0; i < (stretches->areLevel ? 1 : count); ++i) {
      stretches->values.push_back(readSample(call, "VALUE"));
    }
  }
  if (stretches->samples() > 4 * Buffer::kMaxSamples) {
    throw Refusal("one message may fill up to {} samples", 4 * Buffer::kMaxSamples);
  }
  const auto set = [](float& sample, float value) { sample = value; };
  visitSamples(call, number, stretches, set, [] {});
}

template <SampleRuns kForm>
Message answerWith(int number, const Stretches& stretches) {
  Message answer{kForm == SampleRuns::kSingle ? "/b_set" : "/b_setn", {std::int64_t{number}}};
  for (const auto& [first, count, firstValue] : stretches.list) {
    answer.arguments.emplace_back(static_cast<std::int64_t>(first));
    if (kForm != SampleRuns::kSingle)
      answer.arguments.emplace_back(static_cast<std::int64_t>(count));
    const auto values = std::span(stretches.values).subspan(firstValue, count);
    answer.arguments.insert(answer.arguments.end(), values.begin(), values.end());
  }
  return answer;
}

template <SampleRuns kForm>
void getSamples(Call& call) {
  constexpr std::size_t kMostArguments = (kMaxPacketBytes - 32) / 5;  // each has a tag too
  const int number = readBufferNumber(call);
  const auto stretches = std::make_shared<Stretches>();
  while (!call.arguments.done()) {
    const std::size_t count =
        stretches->list.emplace_back(readStretch(call, kForm, *stretches)).count;
    if (stretches->values.size() + count + 2 * stretches->list.size() > kMostArguments) {
      throw Refusal("the answer would be larger than the limit of {} bytes", kMaxPacketBytes);
    }
    stretches->values.resize(stretches->values.size() + count);
  }
  const auto get = [](float sample, float& value) { value = sample; };
  const auto answer = [=, &replies = call.replies, sender = call.sender] {
    replies.send(sender, answerWith<kForm>(number, *stretches));
  };
  visitSamples(call, number, stretches, get,
               [answer, &buffers = call.buffers] { buffers.courier().whenDone(answer); });
}

}  // namespace

std::span<const Handler> sampleCommands() {
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"/b_alloc", "BUFFER FRAMES [CHANNELS] [MESSAGE]", allocateBuffer},
      {"/b_free", "BUFFER [MESSAGE]", freeBuffer},
      {"/b_zero", "BUFFER [MESSAGE]", zeroBuffer},
      {"/b_query", "BUFFER...", queryBuffers},
      {"/b_set", "BUFFER [INDEX VALUE]...", setSamples<SampleRuns::kSingle>},
      {"/b_setn", "BUFFER [INDEX COUNT VALUE...]...", setSamples<SampleRuns::kCounted>},
      {"/b_fill", "BUFFER [INDEX COUNT VALUE]...", setSamples<SampleRuns::kFilled>},
      {"/b_get", "BUFFER INDEX...", getSamples<SampleRuns::kSingle>},
      {"/b_getn", "BUFFER [INDEX COUNT]...", getSamples<SampleRuns::kCounted>},
  });
  return kHandlers;
}

}  // namespace polebank::protocol::scsynth
