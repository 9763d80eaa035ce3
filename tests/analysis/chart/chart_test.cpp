#include "analysis/chart/chart.h"

#include <gmock/gmock.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <pugixml.hpp>

#include "engine/refusal.h"

namespace polebank::analysis {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Picture, KeepsAUsersTextAsTextInSvg) {
  const std::string title = "</text><script>a & b</script>";
  const auto path = std::filesystem::temp_directory_path() / fmt::format("chart-{}.svg", getpid());
  const Series broken{"line", {{0, 0}, {0.2, 1e300}, {0.5, NAN}, {1, 1}}};
  save({{{title, {"across"}, {"up\xff"}, {broken}, HeatMap{{"heat"}, 2, {0, 1, 0.5F, NAN}}}}},
       path);
  pugi::xml_document svg;
  ASSERT_TRUE(svg.load_file(path.c_str()));
  std::filesystem::remove(path);
  std::vector<std::string> texts;
  for (const pugi::xpath_node& each : svg.select_nodes("//text")) {
    texts.emplace_back(each.node().child_value());
  }
  EXPECT_THAT(texts, testing::IsSupersetOf<std::string>({title, "across", "line", "heat", "0.2"}));
  EXPECT_TRUE(svg.select_nodes("//script").empty());
  EXPECT_TRUE(svg.select_nodes("//polyline[contains(@points, 'nan')]").empty());
}

TEST(Picture, RefusesWhatItCannotWrite) {
  const Figure figure{{{"", {}, {}}}};
  EXPECT_THAT([&] { save(figure, "a.jpg"); }, ThrowsMessage<Refusal>(HasSubstr(".svg or .png")));
  EXPECT_THAT([&] { save(figure, "/no/such/folder/a.svg"); },
              ThrowsMessage<Refusal>(HasSubstr("No such file")));
}

}  // namespace
}  // namespace polebank::analysis
