#include "protocol/osc/packet.h"

#include <gmock/gmock.h>

#include <random>

#include "engine/refusal.h"
#include "protocol/pole/line.h"

namespace polebank::test {
namespace {

using namespace protocol;

using namespace std::string_literals;

std::string textOf(const std::string& packet) {
  std::string text;
  try {
    for (const auto& [time, message] : decodePacket(packet)) {
      text += fmt::format("{}:{};", time.bits, formatMessage(message));
    }
  } catch (const Refusal& refusal) {
    return refusal.what();
  }
  return text;
}

std::string bundle(std::uint64_t time, const std::vector<std::string>& elements) {
  return encodeBundle({time}, elements);
}

std::string plain() {
  return "/a\0\0,\0\0\0"s;
}

// The bytes are the worked example of the OSC 1.0 specification.
TEST(Osc, EncodesAndDecodesAsTheSpecificationShows) {
  const Message message{"/foo", {std::int64_t{1000}, std::int64_t{-1}, "hello", 1.234F, 5.678F}};
  const std::string bytes =
      "/foo\0\0\0\0,iisff\0\0\0\0\x03\xe8\xff\xff\xff\xffhello\0\0\0\x3f\x9d\xf3\xb6\x40\xb5\xb2\x2d"s;
  EXPECT_EQ(encodeMessage(message), bytes);
  EXPECT_EQ(decodePacket(bytes).at(0).message, message);
}

TEST(Osc, TakesEveryKindOfNumber) {
  EXPECT_EQ(textOf("/a\0\0,hdTFf\0\0\0\0\0\1\0\0\0\0\x3f\xe0\0\0\0\0\0\0\x3d\xcc\xcc\xcd"s),
            "1:/a 4294967296 0.5 1 0 0.1;");
}

TEST(Osc, TakesWhatRealClientsSendAndLibloRejects) {
  EXPECT_EQ(textOf("/a\0\0"s), "1:/a;");
  EXPECT_EQ(textOf("/a\0\0,[ii]\0\0\0\0\0\0\1\0\0\0\2"s), "1:/a <[> 1 2 <]>;");
  EXPECT_EQ(textOf("/a\0\0,br\0\0\0\0\1xJNK\0\0\0\3"s), "1:/a <b> 3;");
  EXPECT_EQ(textOf("\0\0\0\x0b,i\0\0\0\0\0\7"s), "1:\"11\" 7;");
  EXPECT_EQ(textOf(bundle(5, {plain(), ""})), "5:/a;");
}

TEST(Osc, ANestedBundleNeverPlaysBeforeItsParent) {
  EXPECT_EQ(textOf(bundle(
                50, {plain(), bundle(70, {plain()}), bundle(20, {plain()}), bundle(1, {plain()})})),
            "50:/a;70:/a;50:/a;50:/a;");
  EXPECT_EQ(textOf(bundle(1, {bundle(20, {plain()}), plain()})), "20:/a;1:/a;");
}

TEST(Osc, RefusesAWholePacketIfAnyOfItIsMalformed) {
  std::string deep = plain();
  for (int i = 0; i < kMaxBundleDepth; ++i) deep = bundle(1, {deep});
  EXPECT_EQ(textOf(deep), "1:/a;");
  const std::vector<std::pair<std::string, const char*>> cases{
      {"", "must begin with"},
      {"hello", "must begin with"},
      {"/abc", "middle of an address"},
      {"/a\0\0iii\0"s, "comma"},
      {"/a\0\0,i\0\0\0\0"s, "middle of an argument"},
      {"/a\0\0,b\0\0\xff\xff\xff\xff"s, "middle of a blob"},
      {"/a\0\0,Q\0\0"s, "'Q' is not an OSC type tag"},
      {"#bundle\0\0\0"s, "middle of a timetag"},
      {bundle(1, {plain()}) + "\x7f\0\0\0"s, "middle of a bundle's element"},
      {bundle(1, {deep}), "limit of 16"}};
  for (const auto& [packet, reason] : cases) {
    EXPECT_THAT(textOf(packet), testing::HasSubstr(reason));
  }
}

// Under AddressSanitizer this also shows that nothing is read past a packet's end.
TEST(Osc, DamagedPacketsAreRefusedOrReadButNeverCrash) {
  const std::string message =
      encodeMessage({"/note", {"/lead", 60.0, 0.5F, std::int64_t{1} << 40}});
  const std::string whole =
      bundle(9, {message, bundle(10, {"/a\0\0,bs\0\0\0\0\1x\0\0\0y\0\0\0"s})});
  std::mt19937 random(1);
  int refused = 0;
  for (int i = 0; i < 20'000; ++i) {
    std::string packet = whole.substr(0, i % 2 == 0 ? whole.size() : 1 + random() % whole.size());
    packet[random() % packet.size()] = static_cast<char>(random());
    refused += textOf(packet).ends_with(';') ? 0 : 1;
  }
  EXPECT_GT(refused, 5'000);
  EXPECT_LT(refused, 19'000);
}

TEST(Timetags, CountFrom1900AndSurviveTheWrapOf2036) {
  using std::chrono::milliseconds;
  const std::chrono::system_clock::time_point epoch;
  EXPECT_EQ(Timetag::of(epoch + milliseconds(500)).bits, (2'208'988'800ULL << 32U) + (1U << 31U));
  const auto wrap = epoch + std::chrono::seconds(2'085'978'496);
  EXPECT_EQ(
      Timetag::of(wrap + milliseconds(250)).secondsAfter(Timetag::of(wrap - milliseconds(250))),
      0.5);
}

}  // namespace
}  // namespace polebank::test
