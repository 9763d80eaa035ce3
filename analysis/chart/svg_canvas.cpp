#include <fmt/format.h>

#include <array>

#include "analysis/chart/canvas.h"

namespace polebank::analysis {
namespace {

std::string escapeXml(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    const bool isMarkup = c == '<' || c == '>' || c == '&';
    escaped += isMarkup ? fmt::format("&#{};", int{c}) : std::string(1, c);
  }
  return escaped;
}

std::string base64(const std::string& bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - at);
    std::uint32_t group = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      group = group << 8U | (i < count ? static_cast<unsigned char>(bytes[at + i]) : 0U);
    }
    for (std::size_t i = 0; i < 4; ++i) {
      text += i <= count ? kDigits[group >> (18 - 6 * i) & 63U] : '=';
    }
  }
  return text;
}

std::string placeOf(Box box) {
  return fmt::format(R"(x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}")", box.left, box.top,
                     box.width, box.height);
}

std::string strokeOf(Pen pen) {
  return fmt::format(R"(fill="none" stroke="#{:06x}" stroke-width="{}")", pen.colour, pen.width);
}

class SvgCanvas final : public Canvas {
 public:
  SvgCanvas(int width, int height)
      : svg_(fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" )"
                         R"(xmlns:xlink="http://www.w3.org/1999/xlink" width="{0}" height="{1}" )"
                         R"(viewBox="0 0 {0} {1}" font-family="sans-serif" )"
                         "stroke-linejoin=\"round\">\n",
                         width, height)) {}

  void line(std::span<const Point> points, Pen pen) override {
    svg_ += "<polyline points=\"";
    for (const Point& point : points) svg_ += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
    svg_ += "\" " + strokeOf(pen) + "/>\n";
  }

  void circle(Point centre, double radius, Pen pen) override {
    svg_ += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{}\" {}/>\n", centre.x, centre.y,
                        radius, strokeOf(pen));
  }

  void fill(Box box, Colour colour) override {
    svg_ += fmt::format("<rect {} fill=\"#{:06x}\"/>\n", placeOf(box), colour);
  }

  void stretch(const Bitmap& bitmap, Box box) override {
    const int rows = static_cast<int>(bitmap.pixels.size()) / bitmap.columns;
    const auto png = makePngCanvas(bitmap.columns, rows);
    png->stretch(bitmap, {0, 0, static_cast<double>(bitmap.columns), static_cast<double>(rows)});
    svg_ += fmt::format(
        "<image {} preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,{}\"/>\n",
        placeOf(box), base64(png->finish()));
  }

  void text(Point at, const std::string& text, Lettering lettering) override {
    constexpr std::array kAnchors{"start", "middle", "end"};
    svg_ += fmt::format(
        "<text transform=\"translate({:.1f} {:.1f}){}\" font-size=\"{:.3g}\" text-anchor=\"{}\" "
        "fill=\"#{:06x}\">{}</text>\n",
        at.x, at.y, lettering.readsUpward ? " rotate(-90)" : "", lettering.size,
        kAnchors.at(static_cast<std::size_t>(lettering.anchor)), lettering.colour, escapeXml(text));
  }

  void clip(Box box) override {
    svg_ +=
        fmt::format("<clipPath id=\"c{0}\"><rect {1}/></clipPath>\n<g clip-path=\"url(#c{0})\">\n",
                    ++clips_, placeOf(box));
  }

  void unclip() override { svg_ += "</g>\n"; }

  std::string finish() override { return svg_ + "</svg>\n"; }

 private:
  std::string svg_;
  int clips_ = 0;
};

}  // namespace

std::unique_ptr<Canvas> makeSvgCanvas(int width, int height) {
  return std::make_unique<SvgCanvas>(width, height);
}

}  // namespace polebank::analysis
