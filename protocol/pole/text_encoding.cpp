#include "protocol/pole/text_encoding.h"

#include <iconv.h>

#include <cstdint>
#include <optional>
#include <string_view>

#include "engine/refusal.h"

namespace polebank::protocol {
namespace {

using namespace std::string_view_literals;

/// Nothing if `bytes` are not valid in `encoding`.
std::optional<std::string> toUtf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t inLeft = bytes.size();
  std::size_t outLeft = text.size();
  iconv(converter, &in, &inLeft, &out, &outLeft);
  iconv_close(converter);
  if (inLeft > 0) return std::nullopt;
  text.resize(text.size() - outLeft);
  return text;
}

/// Every file of ours begins with a byte-order mark or with an ASCII character.
const char* wideEncodingOf(std::string_view bytes) {
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xfe\xff") || bytes[0] == '\0') return "UTF-16BE";
  if (!bytes.starts_with("\xff\xfe") && bytes[1] != '\0') return nullptr;
  return bytes.substr(2).starts_with("\0\0"sv) ? "UTF-32LE" : "UTF-16LE";
}

/// These bytes mean the same in every Windows code page that has one byte a character.
void replaceCodePageMarks(std::string& bytes) {
  constexpr std::string_view kMarks = "\xa0\x91\x92\x93\x94\x96";
  constexpr std::string_view kPlain = " ''\"\"-";
  for (char& byte : bytes) {
    if (const std::size_t i = kMarks.find(byte); i != std::string_view::npos) byte = kPlain[i];
  }
}

void unifyLineEnds(std::string& text) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

std::string decodeText(std::string bytes) {
  if (const char* encoding = wideEncodingOf(bytes)) {
    std::optional<std::string> text = toUtf8(bytes, encoding);
    if (!text) throw Refusal("this is neither text in {} nor in UTF-8", encoding);
    bytes = std::move(*text);
  } else if (!toUtf8(bytes, "UTF-8")) {
    replaceCodePageMarks(bytes);
  }
  if (bytes.find('\0') != std::string::npos) throw Refusal("this is not a text file");
  if (bytes.ends_with('\x1a')) bytes.pop_back();  // DOS's end of file
  unifyLineEnds(bytes);
  return bytes;
}

}  // namespace polebank::protocol
