#include "engine/ugens/triggers/spelt_text.h"

#include <optional>
#include <utility>

#include "engine/refusal.h"
#include "engine/ugens/triggers/lane_state.h"

namespace polebank {

int countAt(const UgenSetup& setup, int input) {
  const int count =
      input < setup.inputCount()
          ? indexWithin(setup.inputs[input].constant.value_or(-1), setup.inputCount() - input)
          : -1;
  if (count < 0) throw Refusal("input {} is not a count of inputs that follow it", input);
  return count;
}

std::string textSpeltFrom(const UgenSetup& setup, int input) {
  const int length = countAt(setup, input);
  if (std::cmp_greater(length, NewsQueue::kLongestText)) {
    throw Refusal("its text has {} letters, and the limit is {}", length, NewsQueue::kLongestText);
  }
  std::string text;
  for (int i = 1; i <= length; ++i) {
    const std::optional letter = setup.inputs[input + i].constant;
    if (!letter) throw Refusal("its text is not constant");
    text += static_cast<char>(wholePart(*letter));
  }
  return text;
}

}  // namespace polebank
