// A surface to draw on, in pixels from the top left.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "analysis/chart/chart.h"

namespace polebank::analysis {

using Colour = std::uint32_t;  ///< 0xRRGGBB

struct Box {
  double left;
  double top;
  double width;
  double height;

  [[nodiscard]] double right() const { return left + width; }
  [[nodiscard]] double bottom() const { return top + height; }
};

struct Pen {
  Colour colour;
  double width;
};

struct Lettering {
  enum class Anchor : std::uint8_t { kStart, kMiddle, kEnd };
  double size;
  Anchor anchor = Anchor::kMiddle;
  bool readsUpward = false;
  Colour colour = 0x222222;
};

struct Bitmap {
  int columns;
  std::vector<Colour> pixels;  ///< row by row from the top
};

class Canvas {
 public:
  Canvas() = default;
  Canvas(const Canvas&) = delete;
  Canvas& operator=(const Canvas&) = delete;
  virtual ~Canvas() = default;

  virtual void line(std::span<const Point> points, Pen pen) = 0;
  virtual void circle(Point centre, double radius, Pen pen) = 0;
  virtual void fill(Box box, Colour colour) = 0;
  virtual void stretch(const Bitmap& bitmap, Box box) = 0;

  /// `at` is on the baseline. The text must be valid UTF-8.
  virtual void text(Point at, const std::string& text, Lettering lettering) = 0;

  /// Nothing is drawn outside `box` until `unclip`.
  virtual void clip(Box box) = 0;
  virtual void unclip() = 0;

  /// The bytes of the file.
  virtual std::string finish() = 0;
};

std::unique_ptr<Canvas> makePngCanvas(int width, int height);

/// cairo's SVG surface would save these hundred lines, but it turns text into outlines that cannot
/// be searched or edited, and its files are two to three times as large.
std::unique_ptr<Canvas> makeSvgCanvas(int width, int height);

}  // namespace polebank::analysis
