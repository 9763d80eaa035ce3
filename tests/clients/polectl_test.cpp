#include <gmock/gmock.h>
#include <zlib.h>

#include <pugixml.hpp>
#include <set>

#include "clients/polectl/completion.h"
#include "clients/touchosc/layout.h"
#include "tests/support/measure.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using namespace clients;

using testing::Contains;
using testing::ElementsAre;

TEST(Completion, OffersWhatCanComeNext) {
  Studio studio;
  studio.send(exampleVoice(1));
  const auto after = [&](const char* line) {
    return complete(line, studio.engine().controller().patch());
  };
  EXPECT_THAT(after("/le"), ElementsAre("/lead/", "/learn"));
  EXPECT_THAT(after("/lead/v"), ElementsAre("/lead/vcf/"));
  EXPECT_THAT(after("@1 /lead/vcf/c"), ElementsAre("/lead/vcf/cutoff"));
  EXPECT_THAT(after("/lead/vcf/cutoff 1 1 e"), ElementsAre("exp"));
  EXPECT_THAT(after("/note /l"), ElementsAre("/lead"));
  EXPECT_THAT(after("/connect /lead/note/g"), ElementsAre("/lead/note/gate"));
  EXPECT_THAT(after("/connect /lead/env /lead/note/g"), ElementsAre("/lead/note/glide"));
  EXPECT_THAT(after("/new /lead/x l"), ElementsAre("ladder", "lfo", "limiter"));
  EXPECT_THAT(after("/new /lead/x saw q"), ElementsAre("quality"));
  EXPECT_THAT(after("/new /lead/x saw quality b"), ElementsAre("best"));
  EXPECT_THAT(after("/new /x instrument preset "), Contains("bass"));
}

pugi::xml_document layoutOf(const std::string& patch, const char* instrument) {
  Studio studio;
  studio.send(patch);
  const std::string bytes = touchosc::layoutFor(
      studio.engine().controller().patch().instrument(Path(instrument)), 48, 9'000);
  std::string text(1 << 20, '\0');
  uLongf size = text.size();
  EXPECT_EQ(uncompress(reinterpret_cast<Bytef*>(text.data()), &size,
                       reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()),
            Z_OK);
  pugi::xml_document document;
  EXPECT_TRUE(document.load_buffer(text.data(), size));
  return document;
}

/// The message that the app would send for a control at `position`.
std::string operate(const pugi::xml_document& layout, const std::string& name, double position) {
  const std::string control =
      "//node[properties/property[key='name'][value='" + name + "']]/messages/osc";
  const pugi::xml_node osc = layout.select_node(control.c_str()).node();
  std::string line = osc.child("path").child("partial").child_value("value");
  for (const pugi::xml_node part : osc.child("arguments")) {
    const bool isConstant = std::string(part.child_value("type")) == "CONSTANT";
    line +=
        " " + (isConstant ? part.child_value("value")
                          : std::to_string(position * part.child("scaleMax").text().as_double()));
  }
  return line;
}

TEST(TouchOscLayout, ItsControlsPlayAndFollowTheInstrument) {
  const pugi::xml_document layout = layoutOf(exampleVoice(4), "/lead");
  EXPECT_EQ(
      layout.select_nodes("/lexml[@version='3']/node[@type='GROUP']/children/node[@type='FADER']")
          .size(),
      6U);
  EXPECT_TRUE(layout.select_node("//node[@type='LABEL']/values/value[default='vcf/cutoff']"));

  SimulatedServer server(exampleVoice(4));
  server.send(operate(layout, "vcf/cutoff", 1) + "\n" + operate(layout, "key69", 1));
  server.runFor(1);
  EXPECT_NEAR(Spectrum(server.take().left(), 48'000).strongestHertz(), 440, 0.1);
  server.send(operate(layout, "key69", 0) + "\n" + operate(layout, "follow", 1));
  server.runFor(0.5);
  EXPECT_EQ(server.stat("voices"), 0);
  EXPECT_THAT(server.takeReplies(9'000), Contains("/fader/lead/vcf/cutoff 1"));
  EXPECT_EQ(server.stat("refused"), 0);
}

TEST(TouchOscLayout, NoControlLeavesThePageOrCoversAnother) {
  std::string crowded = "/new /p instrument\n";
  for (int i = 0; i < 37; ++i) crowded += fmt::format("/new /p/c{} control\n", i);
  for (const std::string& patch :
       {crowded, std::string("/new /p instrument preset pad"), std::string("/new /p instrument")}) {
    const pugi::xml_document layout = layoutOf(patch, "/p");
    std::vector<std::array<int, 4>> boxes;
    std::set<std::string> ids;
    for (const pugi::xpath_node& found : layout.select_nodes("//node[messages]")) {
      const pugi::xml_node frame =
          found.node().select_node("properties/property[key='frame']/value").node();
      const auto side = [&](const char* name) { return frame.child(name).text().as_int(); };
      const std::array box{side("x"), side("y"), side("x") + side("w"), side("y") + side("h")};
      EXPECT_TRUE(box[0] >= 0 && box[1] >= 0 && box[2] <= 1024 && box[3] <= 768 && side("w") > 40 &&
                  side("h") > 40);
      for (const auto& other : boxes) {
        EXPECT_TRUE(box[0] >= other[2] || other[0] >= box[2] || box[1] >= other[3] ||
                    other[1] >= box[3]);
      }
      boxes.push_back(box);
      EXPECT_TRUE(ids.insert(found.node().attribute("ID").value()).second);
    }
    EXPECT_GE(boxes.size(), 27U);
  }
}

}  // namespace
}  // namespace polebank::test
