#include "analysis/chart/chart.h"

#include <algorithm>
#include <cerrno>
#include <fstream>

#include "analysis/chart/chart_painter.h"
#include "engine/refusal.h"
#include "io/pending_file.h"

namespace polebank::analysis {
namespace {

bool hasExtension(const std::string& path, std::string_view extension) {
  return equalIgnoringCase(std::filesystem::path(path).extension().string(), extension);
}

}  // namespace

void checkPicturePath(const std::string& path) {
  if (!hasExtension(path, ".svg") && !hasExtension(path, ".png")) {
    throw Refusal("the picture's name must end in .svg or .png, unlike {}", quote(path));
  }
}

void save(const Figure& figure, const std::string& path) {
  checkPicturePath(path);
  const auto count = static_cast<int>(figure.charts.size());
  const int columns = std::clamp(figure.columns, 1, std::max(count, 1));
  const bool isSquare = std::ranges::any_of(figure.charts, &Chart::isSquare);
  int width = columns == 1 ? 860 : 470;
  int height = columns == 1 ? 480 : 290;
  if (isSquare) width = height = columns == 1 ? 680 : 470;

  const int allWidth = width * columns;
  const int allHeight = height * ((count + columns - 1) / columns);
  const auto canvas =
      (hasExtension(path, ".svg") ? makeSvgCanvas : makePngCanvas)(allWidth, allHeight);
  const auto boxOf = [](int left, int top, int wide, int high) {
    return Box{1.0 * left, 1.0 * top, 1.0 * wide, 1.0 * high};
  };
  canvas->fill(boxOf(0, 0, allWidth, allHeight), 0xffffff);
  for (int i = 0; i < count; ++i) {
    paint(figure.charts[i], boxOf(i % columns * width, i / columns * height, width, height),
          *canvas);
  }

  const std::string bytes = canvas->finish();
  io::PendingFile pending(path);
  std::ofstream file(pending.path(), std::ios::binary);
  file << bytes;
  file.close();
  if (!file) {
    throw Refusal("cannot write {}: {}", quote(path), std::generic_category().message(errno));
  }
  pending.commit();
}

}  // namespace polebank::analysis
