#include "server/audio/outputs.h"

#include <gmock/gmock.h>

namespace polebank::test {
namespace {

using server::DeviceRequest;
using server::OutputInfo;

OutputInfo cardOutput(int number, const char* id, const char* name, int device,
                      const char* socket) {
  const server::CardAddress card{number, id, name, device, socket};
  return {.name = fmt::format("{}, {} [{}]", name, socket, card.pcm()),
          .id = fmt::format("hw:{},{}", id, device),
          .card = card,
          .channels = 2,
          .preferredRate = 44'100,
          .rates = {44'100, 96'000}};
}

class Outputs : public testing::Test {
 protected:
  /// The address of the output that it chooses, or why there is none.
  [[nodiscard]] std::string chosen(const std::string& name) const {
    DeviceRequest named = request;
    named.name = name;
    try {
      return chooseOutput(outputs, named).card.value_or(server::CardAddress{}).pcm();
    } catch (const Refusal& refusal) {
      return refusal.what();
    }
  }

  DeviceRequest request{.backend = "alsa", .name = "", .rate = {}};
  std::vector<OutputInfo> outputs{cardOutput(1, "PCH", "HDA Intel PCH", 3, "HDMI 0"),
                                  cardOutput(1, "PCH", "HDA Intel PCH", 0, "ALC257 Analog"),
                                  cardOutput(10, "USB", "Scarlett 2i2 USB", 0, "USB Audio")};
};

TEST_F(Outputs, AreNamedByAnyPartInAnyCaseOrByAnyFormOfTheirAddress) {
  for (const char* name :
       {"scarlett", "2I2", "hw:10,0", "HW:10", "plughw:10,0", "hw:usb,0", "hw:CARD=USB,DEV=0",
        "hw:Scarlett 2i2 USB,0", "hw:Scarlett", "Scarlett 2i2 USB (USB Audio)"}) {
    EXPECT_EQ(chosen(name), "hw:10,0") << name;
  }
  EXPECT_EQ(chosen("hw:1"), "hw:1,0");
  EXPECT_EQ(chosen("hw:PCH,3"), "hw:1,3");
  EXPECT_THAT(chosen("hw:1,1"), testing::StartsWith("alsa has no output device 'hw:1,1'"));
}

TEST_F(Outputs, AnAbsentCardIsNotMistakenForOneWithALongerNumber) {
  outputs.erase(outputs.begin(), outputs.begin() + 2);
  EXPECT_THAT(chosen("hw:1"), testing::StartsWith("alsa has no output device"));
}

TEST_F(Outputs, WithoutANameItIsTheDefaultOrElseTheFirstThatIsNoScreen) {
  EXPECT_EQ(chosen(""), "hw:1,0");
  outputs[2].isDefault = true;
  EXPECT_EQ(chosen(""), "hw:10,0");
}

TEST_F(Outputs, ThosePassedOverDoNotStandInForALostOneButANewOneDoes) {
  request.passedOver = othersThan(outputs[2], outputs);
  outputs.pop_back();
  outputs[1].isDefault = true;
  EXPECT_EQ(chosen(""), "the alsa device has not come back");
  outputs.push_back(cardOutput(2, "M2", "M2", 0, "USB Audio"));
  EXPECT_EQ(chosen(""), "hw:2,0");
}

TEST_F(Outputs, RunAtTheirOwnRateUnlessAnotherIsInsistedOn) {
  EXPECT_EQ(chooseRate(outputs[0], request), 44'100);
  request.rate = 96'000;
  EXPECT_EQ(chooseRate(outputs[0], request), 96'000);
  request.rate = 48'000;
  EXPECT_THROW(chooseRate(outputs[0], request), server::UnfitDevice);
}

}  // namespace
}  // namespace polebank::test
