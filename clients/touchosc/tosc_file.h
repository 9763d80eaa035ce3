// TouchOSC's .tosc format: zlib-compressed XML, one node for each control.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace polebank::clients::touchosc {

struct Box {
  int x;
  int y;
  int width;
  int height;
};

using Color = std::array<double, 3>;

/// One argument of a control's message.
struct Part {
  enum class Kind : std::uint8_t { kText, kInteger, kPosition };
  Kind kind;
  std::string constant = {};
  double top = 1;  ///< what the position is scaled to
};

struct Widget {
  enum class Kind : std::uint8_t { kFader, kButton, kLabel };
  Kind kind;
  std::string name;
  Box box;
  Color color;
  std::string text = {};  ///< of a label
  double position = 0;    ///< of a fader

  std::string address = {};  ///< if it sends
  std::vector<Part> arguments = {};
  bool sendsRelease = true;
};

/// Later widgets lie on top of earlier ones.
std::string encodeLayout(Box page, const std::vector<Widget>& widgets);

}  // namespace polebank::clients::touchosc
