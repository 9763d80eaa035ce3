#include "engine/ugens/news.h"

#include <tuple>

namespace polebank {

void NewsQueue::push(SynthNews::Kind kind, SynthId synth, int number, std::string_view text,
                     std::span<const float> values) noexcept {
  if (headings_.room() == 0 || letters_.room() < text.size() || values_.room() < values.size()) {
    return;
  }
  std::ignore = letters_.pushAll(text);
  std::ignore = values_.pushAll(values);
  std::ignore = headings_.push({synth, text.size(), values.size(), number, kind});
}

std::optional<SynthNews> NewsQueue::pop() {
  Heading heading{};
  if (!headings_.pop(heading)) return std::nullopt;
  SynthNews news{heading.kind, heading.synth, heading.number, std::string(heading.letters, ' '),
                 std::vector<float>(heading.values)};
  letters_.popSome(news.text);
  values_.popSome(news.values);
  return news;
}

}  // namespace polebank
