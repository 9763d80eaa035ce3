#include <cairo.h>

#include <numbers>

#include "analysis/chart/canvas.h"
#include "engine/refusal.h"

namespace polebank::analysis {
namespace {

using Surface = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;

class PngCanvas final : public Canvas {
 public:
  PngCanvas(int width, int height)
      : surface_(cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height),
                 cairo_surface_destroy),
        context_(cairo_create(surface_.get()), cairo_destroy) {
    cairo_select_font_face(cairo(), "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                           CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_line_join(cairo(), CAIRO_LINE_JOIN_ROUND);
    cairo_font_options_t* options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(cairo(), options);
    cairo_font_options_destroy(options);
  }

  void line(std::span<const Point> points, Pen pen) override {
    for (const Point& point : points) cairo_line_to(cairo(), point.x, point.y);
    stroke(pen);
  }

  void circle(Point centre, double radius, Pen pen) override {
    cairo_arc(cairo(), centre.x, centre.y, radius, 0, 2 * std::numbers::pi);
    stroke(pen);
  }

  void fill(Box box, Colour colour) override {
    choose(colour);
    outline(box);
    cairo_fill(cairo());
  }

  void stretch(const Bitmap& bitmap, Box box) override {
    std::vector<Colour> pixels = bitmap.pixels;  // cairo wants them writable
    const int rows = static_cast<int>(pixels.size()) / bitmap.columns;
    const Surface source(cairo_image_surface_create_for_data(
                             reinterpret_cast<unsigned char*>(pixels.data()), CAIRO_FORMAT_RGB24,
                             bitmap.columns, rows, bitmap.columns * int{sizeof(Colour)}),
                         cairo_surface_destroy);
    cairo_save(cairo());
    outline(box);
    cairo_translate(cairo(), box.left, box.top);
    cairo_scale(cairo(), box.width / bitmap.columns, box.height / rows);
    cairo_set_source_surface(cairo(), source.get(), 0, 0);
    cairo_pattern_set_extend(cairo_get_source(cairo()), CAIRO_EXTEND_PAD);
    cairo_fill(cairo());
    cairo_restore(cairo());
  }

  void text(Point at, const std::string& text, Lettering lettering) override {
    cairo_save(cairo());
    cairo_set_font_size(cairo(), lettering.size);
    cairo_text_extents_t extents;
    cairo_text_extents(cairo(), text.c_str(), &extents);
    cairo_translate(cairo(), at.x, at.y);
    if (lettering.readsUpward) cairo_rotate(cairo(), -std::numbers::pi / 2);
    cairo_move_to(cairo(), -extents.x_advance * static_cast<int>(lettering.anchor) / 2, 0);
    choose(lettering.colour);
    cairo_show_text(cairo(), text.c_str());
    cairo_new_path(cairo());
    cairo_restore(cairo());
  }

  void clip(Box box) override {
    outline(box);
    cairo_clip(cairo());
  }

  void unclip() override { cairo_reset_clip(cairo()); }

  std::string finish() override {
    std::string bytes;
    const auto append = [](void* target, const unsigned char* data, unsigned length) {
      static_cast<std::string*>(target)->append(reinterpret_cast<const char*>(data), length);
      return CAIRO_STATUS_SUCCESS;
    };
    cairo_status_t status = cairo_status(cairo());
    if (status == CAIRO_STATUS_SUCCESS) {
      status = cairo_surface_write_to_png_stream(surface_.get(), append, &bytes);
    }
    if (status != CAIRO_STATUS_SUCCESS) {
      throw Refusal("cannot draw the picture: {}", cairo_status_to_string(status));
    }
    return bytes;
  }

 private:
  cairo_t* cairo() { return context_.get(); }

  void choose(Colour colour) {
    const auto part = [colour](unsigned shift) { return ((colour >> shift) & 0xffU) / 255.0; };
    cairo_set_source_rgb(cairo(), part(16), part(8), part(0));
  }

  void outline(Box box) { cairo_rectangle(cairo(), box.left, box.top, box.width, box.height); }

  void stroke(Pen pen) {
    choose(pen.colour);
    cairo_set_line_width(cairo(), pen.width);
    cairo_stroke(cairo());
  }

  Surface surface_;
  std::unique_ptr<cairo_t, decltype(&cairo_destroy)> context_;
};

}  // namespace

std::unique_ptr<Canvas> makePngCanvas(int width, int height) {
  return std::make_unique<PngCanvas>(width, height);
}

}  // namespace polebank::analysis
