// The commands that move sound between buffers and files.
#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "protocol/scsynth/buffers/chosen_channels.h"
#include "protocol/scsynth/buffers/disk_stream.h"
#include "protocol/scsynth/buffers/errand.h"

namespace polebank::protocol::scsynth {
namespace {

/// What a command wants of a file.
struct Excerpt {
  std::string name;
  std::int64_t first = 0;
  std::int64_t frames = -1;        ///< negative for all the rest
  std::vector<int> channels = {};  ///< none for all

  [[nodiscard]] std::unique_ptr<SoundSource> open(const Disk& disk) const {
    std::unique_ptr<SoundSource> source = disk.openSound(name);
    if (channels.empty()) return source;
    return std::make_unique<ChosenChannels>(std::move(source), channels);
  }

  [[nodiscard]] std::int64_t framesOf(const SoundShape& file) const {
    const std::int64_t rest = std::max<std::int64_t>(file.frames - first, 0);
    return frames < 0 ? rest : std::min(frames, rest);
  }
};

Excerpt readExcerpt(Call& call) {
  Excerpt excerpt{call.arguments.text("PATH")};
  excerpt.first = std::max(readWholeOr(0, call, "START"), 0);
  excerpt.frames = readWholeOr(-1, call, "FRAMES");
  return excerpt;
}

std::vector<int> readChannelNumbers(Call& call) {
  std::vector<int> channels;
  while (isNumberNext(call)) {
    channels.push_back(readWhole(call, "CHANNEL", channels.empty() ? -1 : 0));
    if (channels.size() > ChosenChannels::kMost) {
      throw Refusal("one message may choose up to {} channels", ChosenChannels::kMost);
    }
  }
  return !channels.empty() && channels.front() < 0 ? std::vector<int>() : channels;
}

std::shared_ptr<Buffer> readFrames(SoundSource& source, std::int64_t first, std::int64_t frames,
                                   std::size_t room = SIZE_MAX) {
  const SoundShape file = source.shape();
  auto buffer = std::make_shared<Buffer>(frames, file.channels, file.rate, room);
  if (frames > 0) {
    source.seek(first);
    source.read(buffer->samples());
  }
  return buffer;
}

template <bool kChoosesChannels>
void allocateAndRead(Call& call) {
  const int number = readBufferNumber(call);
  Excerpt excerpt = readExcerpt(call);
  if (excerpt.frames == 0) excerpt.frames = -1;
  if (kChoosesChannels) excerpt.channels = readChannelNumbers(call);
  Errand::begin(call, number, [=](const Errand& errand) {
    errand.buffers.host().offload([=, room = errand.buffers.roomFor(number)](const Disk& disk) {
      const std::unique_ptr<SoundSource> source = excerpt.open(disk);
      const std::int64_t frames = excerpt.framesOf(source->shape());
      if (frames == 0) {
        throw Refusal("'{}' has {} frames, and so none from frame {} on",
                      printable(excerpt.name, 256), source->shape().frames, excerpt.first);
      }
      return [=, buffer = readFrames(*source, excerpt.first, frames, room)] {
        errand.afterClosingFile([=] {
          errand.buffers.put(number, buffer);
          errand.finish();
        });
      };
    });
  });
}

/// The old file stays open until the new one is known to be good.
void replaceFile(const Errand& errand, const std::shared_ptr<DiskStream>& stream) {
  errand.afterClosingFile([=] {
    if (stream) errand.buffers.attachFile(errand.number, stream, errand.sender);
    errand.finish();
  });
}

void readInTurn(const Errand& errand, Excerpt excerpt, int firstFrame, bool staysOpen) {
  const std::shared_ptr<Buffer> buffer = errand.buffers.at(errand.number);
  const SoundBuffer shape = buffer->shape();
  if (staysOpen) errand.buffers.checkRoomForFile(errand.number);
  // sclang sends a 0 where there is no completion message.
  if (std::ssize(excerpt.channels) == shape.channels + 1 && excerpt.channels.back() == 0) {
    excerpt.channels.pop_back();
  }
  const int first = std::min(firstFrame, shape.frames);
  errand.buffers.host().offload([=, isLive = errand.buffers.host().isLive()](const Disk& disk) {
    std::unique_ptr<SoundSource> source = excerpt.open(disk);
    const SoundShape file = source->shape();
    if (file.channels != shape.channels) {
      throw Refusal("channel mismatch: '{}' gives {}, and buffer {} has {}",
                    printable(excerpt.name, 256), file.channels, errand.number, shape.channels);
    }
    const auto frames = std::min<std::int64_t>(excerpt.framesOf(file), shape.frames - first);
    const std::shared_ptr<Buffer> sound = readFrames(*source, excerpt.first, frames);
    std::shared_ptr<DiskStream> stream;
    if (staysOpen) {
      stream = std::make_shared<DiskStream>(excerpt.name, std::move(source), excerpt.first);
      if (isLive) stream->startThread();
    }
    return [=] {
      errand.buffers.setRate(errand.number, file.rate);
      errand.buffers.courier().carry(sound->samples().size(),
                                     copying(sound, 0, buffer, first * shape.channels),
                                     [=] { replaceFile(errand, stream); });
    };
  });
}

template <bool kChoosesChannels>
void readIntoBuffer(Call& call) {
  const int number = readBufferNumber(call);
  Excerpt excerpt = readExcerpt(call);
  const int first = readWholeOr(0, call, "BUFFER_START", 0);
  const bool staysOpen = readWholeOr(0, call, "LEAVE_OPEN") != 0;
  if (kChoosesChannels) excerpt.channels = readChannelNumbers(call);
  Errand::begin(call, number,
                [=](const Errand& errand) { readInTurn(errand, excerpt, first, staysOpen); });
}

void openForRecording(const Errand& errand, const NewSound& file) {
  errand.buffers.checkRoomForFile(errand.number);
  errand.buffers.host().offload([=, isLive = errand.buffers.host().isLive()](const Disk& disk) {
    const auto stream =
        std::make_shared<DiskStream>(file.name, disk.createSound(file), file.channels, file.rate);
    if (isLive) stream->startThread();
    return [=] { replaceFile(errand, stream); };
  });
}

/// The audio thread copies the frames out, and then they are written at leisure.
void writeFrames(const Errand& errand, const NewSound& file, int first, int frames) {
  Buffers& buffers = errand.buffers;
  buffers.host().offload([=, &buffers, buffer = buffers.at(errand.number)](const Disk& disk) {
    const std::shared_ptr<SoundSink> sink = disk.createSound(file);
    const auto copy = std::make_shared<Buffer>(frames, file.channels, file.rate);
    std::ranges::fill(copy->samples(), 0.0F);  // so that the audio thread finds its pages there
    const Host::SlowWork write = [=](const Disk&) {
      sink->write(copy->samples());
      sink->close();
      return errand.finisher();
    };
    return [=, &buffers] {
      buffers.courier().carry(
          copy->samples().size(), copying(buffer, first * file.channels, copy, 0), [=, &buffers] {
            buffers.courier().waitFor([=, &buffers] { buffers.host().offload(write); });
          });
    };
  });
}

void writeBuffer(Call& call) {
  const int number = readBufferNumber(call);
  NewSound named{call.arguments.text("PATH"), "aiff", "int16"};
  if (!call.arguments.done()) named.header = call.arguments.text("HEADER");
  if (!call.arguments.done()) named.sample = call.arguments.text("SAMPLE");
  const int frames = readWholeOr(-1, call, "FRAMES");
  const int start = readWholeOr(0, call, "START");
  const bool staysOpen = readWholeOr(0, call, "LEAVE_OPEN") != 0;
  Errand::begin(call, number, [=](const Errand& errand) {
    const SoundBuffer shape = errand.buffers.at(number)->shape();
    NewSound file = named;
    file.channels = shape.channels;
    file.rate = staysOpen ? errand.buffers.serverRate() : static_cast<int>(shape.rate);
    const int first = std::clamp(start, 0, shape.frames);
    const int rest = shape.frames - first;
    staysOpen ? openForRecording(errand, file)
              : writeFrames(errand, file, first, frames < 0 ? rest : std::min(frames, rest));
  });
}

void closeBuffersFile(Call& call) {
  Errand::begin(call, readBufferNumber(call), [](const Errand& errand) {
    errand.buffers.closeFile(errand.number, std::bind_front(&Errand::finish, errand));
  });
}

}  // namespace

std::span<const Handler> soundFileCommands() {
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"/b_allocRead", "BUFFER PATH [START] [FRAMES] [MESSAGE]", allocateAndRead<false>},
      {"/b_allocReadChannel", "BUFFER PATH START FRAMES CHANNEL... [MESSAGE]",
       allocateAndRead<true>},
      {"/b_read", "BUFFER PATH [START] [FRAMES] [BUFFER_START] [LEAVE_OPEN] [MESSAGE]",
       readIntoBuffer<false>},
      {"/b_readChannel", "BUFFER PATH START FRAMES BUFFER_START LEAVE_OPEN CHANNEL... [MESSAGE]",
       readIntoBuffer<true>},
      {"/b_write", "BUFFER PATH HEADER SAMPLE [FRAMES] [START] [LEAVE_OPEN] [MESSAGE]",
       writeBuffer},
      {"/b_close", "BUFFER [MESSAGE]", closeBuffersFile},
  });
  return kHandlers;
}

}  // namespace polebank::protocol::scsynth
