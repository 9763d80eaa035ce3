#include "server/audio/outputs.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

#include "engine/format.h"
#include "engine/limits.h"

namespace polebank::server {
namespace {

std::string inLowerCase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return lower;
}

/// Every way in which ALSA's tools write it, and the names that RtAudio 5 and 6 give it.
bool isAddressOf(const CardAddress& card, std::string_view address) {
  if (equalIgnoringCase(address, fmt::format("{} ({})", card.name, card.socket))) return true;
  for (const std::string& which : {std::to_string(card.number), card.id, card.name}) {
    std::vector<std::string> forms{fmt::format("hw:{},{}", which, card.device),
                                   fmt::format("hw:CARD={},DEV={}", which, card.device)};
    if (card.device == 0) forms.insert(forms.end(), {"hw:" + which, "hw:CARD=" + which});
    for (const std::string& form : forms) {
      if (equalIgnoringCase(address, form) || equalIgnoringCase(address, "plug" + form)) {
        return true;
      }
    }
  }
  return false;
}

bool hasPart(const OutputInfo& output, std::string_view part) {
  const std::string lower = inLowerCase(part);
  if (!lower.starts_with("hw:")) return inLowerCase(output.name).find(lower) != std::string::npos;
  // Here only the start of a name will do, since hw:1 is neither hw:10 nor hw:1,3.
  return output.card && inLowerCase("hw:" + output.card->name).starts_with(lower);
}

const std::string& lastingName(const OutputInfo& output) {
  return output.id.empty() ? output.name : output.id;
}

/// The default, or else the first; but a screen, which may have no speakers, comes last.
OutputInfo chooseUnnamed(std::vector<OutputInfo> outputs, const DeviceRequest& request) {
  std::erase_if(outputs, [&](const OutputInfo& output) {
    return std::ranges::count(request.passedOver, lastingName(output)) > 0;
  });
  if (outputs.empty()) throw Refusal("the {} device has not come back", request.backend);
  return *std::ranges::min_element(outputs, {}, [](const OutputInfo& output) {
    return std::pair(!output.isDefault, hasPart(output, "HDMI"));
  });
}

}  // namespace

const OutputInfo* findOutput(const std::vector<OutputInfo>& outputs, std::string_view name) {
  const auto first = [&](auto matches) {
    const auto found = std::ranges::find_if(outputs, matches);
    return found == outputs.end() ? nullptr : &*found;
  };
  if (const OutputInfo* same = first([&](const OutputInfo& each) { return each.name == name; })) {
    return same;
  }
  const OutputInfo* whole = first([&](const OutputInfo& each) {
    return equalIgnoringCase(each.name, name) || equalIgnoringCase(each.id, name) ||
           (each.card && isAddressOf(*each.card, name));
  });
  if (whole != nullptr) return whole;
  return first([&](const OutputInfo& each) { return hasPart(each, name); });
}

std::vector<std::string> othersThan(const OutputInfo& chosen,
                                    const std::vector<OutputInfo>& outputs) {
  std::vector<std::string> others;
  for (const OutputInfo& output : outputs) {
    if (lastingName(output) != lastingName(chosen)) others.push_back(lastingName(output));
  }
  return others;
}

OutputInfo chooseOutput(const std::vector<OutputInfo>& outputs, const DeviceRequest& request) {
  if (outputs.empty()) {
    throw NoOutputs("{} has no output device{}", request.backend,
                    request.backend == "alsa" ? "" : "; is its server running?");
  }
  if (request.name.empty()) return chooseUnnamed(outputs, request);
  if (const OutputInfo* named = findOutput(outputs, request.name)) return *named;
  std::vector<std::string_view> names;
  names.reserve(outputs.size());
  for (const OutputInfo& output : outputs) names.emplace_back(output.name);
  throw Refusal("{} has no output device {}{}", request.backend, quote(request.name),
                suggest(request.name, names));
}

int chooseRate(const OutputInfo& output, const DeviceRequest& request) {
  const int rate = request.rate.value_or(Format{}.rate);
  if (output.rates.empty() || std::ranges::count(output.rates, rate) > 0) return rate;
  const int own = output.preferredRate;
  if ((!request.rate || !request.insistsOnRate) && own >= limits::kMinRate &&
      own <= limits::kMaxRate) {
    return own;
  }
  throw UnfitDevice("{} device {} cannot run at {} Hz, only at {}", request.backend,
                    quote(output.name), rate, fmt::join(output.rates, ", "));
}

void checkChannels(const OutputInfo& output, const DeviceRequest& request) {
  if (request.channels > output.channels) throw TooFewChannels(output, request);
}

}  // namespace polebank::server
