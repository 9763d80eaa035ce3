#include "clients/panel/qr_code.h"

#include <qrencode.h>

#include <array>
#include <memory>

namespace polebank::clients::panel {

std::string drawQrCode(const std::string& text, bool withColours) {
  constexpr int kQuietZone = 4;
  constexpr std::array kBlocks{" ", "▄", "▀", "█"};
  const std::unique_ptr<QRcode, decltype(&QRcode_free)> code(
      QRcode_encodeString8bit(text.c_str(), 0, QR_ECLEVEL_L), QRcode_free);
  if (!code) return "";
  const int width = code->width;
  const auto lightAt = [&](int x, int y) {
    const bool isInside = x >= 0 && y >= 0 && x < width && y < width;
    return isInside && (code->data[y * width + x] & 1U) != 0 ? 0 : 1;
  };
  std::string lines;
  for (int y = -kQuietZone; y < width + kQuietZone; y += 2) {
    if (withColours) lines += "\033[97;40m";
    for (int x = -kQuietZone; x < width + kQuietZone; ++x) {
      lines += kBlocks.at(2 * lightAt(x, y) + lightAt(x, y + 1));
    }
    lines += withColours ? "\033[0m\n" : "\n";
  }
  return lines;
}

}  // namespace polebank::clients::panel
