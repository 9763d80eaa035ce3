#include "clients/touchosc/layout.h"

#include <algorithm>

#include "clients/touchosc/tosc_file.h"
#include "engine/refusal.h"
#include "protocol/mapping/faders.h"

namespace polebank::clients::touchosc {
namespace {

using Widgets = std::vector<Widget>;
using enum Widget::Kind;
using enum Part::Kind;

constexpr Box kPage{0, 0, 1024, 768};
constexpr int kGap = 12;
constexpr int kLabelHeight = 28;
constexpr Box kHeader{kGap, kGap, kPage.width - 2 * kGap, 48};
constexpr Box kFaders{kGap, 72, kHeader.width, 420};
constexpr Box kKeyboard{kGap, 504, kHeader.width, 252};
constexpr int kFadersInARow = 10;
constexpr int kMostFaders = 40;
constexpr int kWhiteKeys = 15;
constexpr double kVelocity = 0.8;

constexpr Color kWhite{1, 1, 1};
constexpr Color kAmber{1, 0.65, 0.1};
constexpr Color kRed{1, 0.2, 0.2};
constexpr Color kBlue{0.15, 0.3, 0.9};

void addLabel(Widgets& widgets, const std::string& text, Box box) {
  widgets.push_back({kLabel, text + " label", box, kWhite, text});
}

void addHeader(Widgets& widgets, const Instrument& instrument, int port) {
  constexpr int kWidth = 140;
  const Box sync{kHeader.x, kHeader.y, kWidth, kHeader.height};
  const Box panic{kHeader.x + kHeader.width - kWidth, kHeader.y, kWidth, kHeader.height};
  const std::vector<Part> subscription{{kInteger, std::to_string(port)},
                                       {kText, instrument.path()}};
  widgets.push_back({kButton, "follow", sync, kBlue, "", 0, "/subscribe", subscription, false});
  widgets.push_back({kButton, "panic", panic, kRed, "", 0, "/panic", {}, false});
  addLabel(widgets, "follow", sync);
  addLabel(widgets, "panic", panic);
  addLabel(widgets, instrument.path(),
           {sync.x + kWidth, kHeader.y, kHeader.width - 2 * kWidth, kHeader.height});
}

void addFaders(Widgets& widgets, const Instrument& instrument) {
  const std::vector<InputPort> inputs = protocol::fadersOf(instrument);
  const auto count = static_cast<int>(inputs.size());
  if (count > kMostFaders) {
    throw Refusal("{} would need {} faders, and a page holds {}", instrument.path(), count,
                  kMostFaders);
  }
  const int rows = (count + kFadersInARow - 1) / kFadersInARow;
  for (int i = 0; i < count; ++i) {
    const int columns = (count + rows - 1) / rows;
    const int width = kFaders.width / std::max(columns, 4);
    const int height = kFaders.height / rows;
    const int x = kFaders.x + (kFaders.width - columns * width) / 2 + i % columns * width;
    const int y = kFaders.y + i / columns * height;
    const std::string path = protocol::shortestPath(inputs[i]);
    const std::string name = path.substr(instrument.path().size() + 1);
    widgets.push_back({kFader,
                       name,
                       {x + kGap, y, width - 2 * kGap, height - kLabelHeight},
                       kAmber,
                       "",
                       protocol::usualSpan(inputs[i]).positionOf(inputs[i].value().target()),
                       std::string(protocol::kFaderPrefix) + path,
                       {{kPosition}}});
    addLabel(widgets, name, {x, y + height - kLabelHeight, width, kLabelHeight});
  }
}

/// The black keys have a row of their own, so that no touch can land on two keys.
void addKeyboard(Widgets& widgets, const Instrument& instrument, int lowestKey) {
  constexpr int kWidth = kKeyboard.width / kWhiteKeys;
  constexpr int kRow = kKeyboard.height / 2;
  for (int key = lowestKey, whites = 0; whites < kWhiteKeys; ++key) {
    const bool isBlack = std::string_view("WBWBWWBWBWBW")[key % 12] == 'B';
    const int x = kKeyboard.x + whites * kWidth - (isBlack ? kWidth / 2 : 0);
    const Box box{x + 2, kKeyboard.y + (isBlack ? 0 : kRow), kWidth - 4, kRow - 4};
    whites += isBlack ? 0 : 1;
    widgets.push_back({kButton,
                       "key" + std::to_string(key),
                       box,
                       isBlack ? kBlue : kWhite,
                       "",
                       0,
                       "/note",
                       {{kText, instrument.path()},
                        {kInteger, std::to_string(key)},
                        {kPosition, "", kVelocity}}});
    if (key % 12 != 0) continue;
    addLabel(widgets, "C" + std::to_string(key / 12 - 1),
             {box.x, box.y + box.height - kLabelHeight, box.width, kLabelHeight});
  }
}

}  // namespace

std::string layoutFor(const Instrument& instrument, int lowestKey, int listeningPort) {
  Widgets widgets;
  addHeader(widgets, instrument, listeningPort);
  addFaders(widgets, instrument);
  if (!instrument.isMain()) addKeyboard(widgets, instrument, lowestKey);
  return encodeLayout(kPage, widgets);
}

}  // namespace polebank::clients::touchosc
