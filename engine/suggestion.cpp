// What somebody probably meant by a name that does not exist.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "engine/limits.h"
#include "engine/refusal.h"

namespace polebank {
namespace {

using Names = std::vector<std::string_view>;

/// What other synthesizers call a thing, and what it is called here. Of ours, only those are
/// offered that could stand in its place.
struct Meaning {
  std::string_view theirs;
  std::string_view ours;
};

constexpr auto kMeanings = std::to_array<Meaning>({
    // Unit types, and the outputs of filters.
    {"lowpass lopass lpf lp rlpf lop", "lp ladder svf"},
    {"highpass hipass hpf hp rhpf hip", "hp svf ladder"},
    {"bandpass bpf bp", "bp svf resonator"},
    {"notch bandstop bandreject brf", "notch svf"},
    {"filter vcf", "ladder svf"},
    {"moog moogff", "ladder"},
    {"peak shelf lowshelf highshelf equalizer equaliser", "eq"},
    {"osc oscillator vco", "saw pulse triangle sine"},
    {"square sqr rect pwm", "pulse"},
    {"sinosc cycle", "sine"},
    {"whitenoise pinknoise white pink", "noise"},
    {"env envelope envgen eg ar adr asr", "adsr"},
    {"amp amplifier gain mul multiply mixer mix ringmod", "vca"},
    {"echo comb", "delay"},
    {"pluck karplus", "string"},
    {"knob param parameter macro", "control"},
    {"synth voice", "instrument"},
    // Inputs, outputs and settings.
    {"resonance reso res rq emphasis", "q resonance"},
    {"q", "resonance"},
    {"frequency freq hz fc cut cutoff rate speed", "cutoff freq"},
    {"amp amplitude gain level volume vol mul depth", "amp gain"},
    {"pw pwm pulsewidth duty", "width"},
    {"transpose tune detune semitones note", "pitch"},
    {"input signal", "in"},
    {"output", "out"},
    {"trigger trig", "gate"},
    {"vel", "velocity"},
    {"aftertouch", "pressure"},
    {"wave waveform type", "shape model"},
    {"polyphony poly", "voices"},
    {"fb", "feedback"},
    {"colour", "color"},
    {"log logarithmic", "exp"},
    // Messages.
    {"/add /create /make", "/new"},
    {"/delete /remove /destroy", "/free"},
    {"/patch /wire /link", "/connect"},
    {"/noteon /noteoff /play /key", "/note"},
    {"/stop /allnotesoff /silence", "/panic"},
    {"/exit /shutdown", "/quit"},
    {"/open", "/load"},
});

/// In lower case, and without the marks that people put between the parts of a name.
std::string bare(std::string_view name) {
  std::string letters;
  for (const char c : name.substr(0, limits::kMaxNameLength)) {
    if (c == '_' || c == '-') continue;
    letters += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return letters;
}

Names wordsOf(std::string_view list) {
  Names words;
  while (!list.empty()) {
    words.push_back(list.substr(0, list.find(' ')));
    list.remove_prefix(std::min(list.size(), words.back().size() + 1));
  }
  return words;
}

Names byMeaning(std::string_view name, const Names& known) {
  Names found;
  for (const auto& [theirs, ours] : kMeanings) {
    if (theirs.find(name) == std::string_view::npos) continue;  // which is quick to see
    if (std::ranges::count(wordsOf(theirs), name) == 0) continue;
    for (const std::string_view each : wordsOf(ours)) {
      if (std::ranges::count(known, each) > 0) found.push_back(each);
    }
    if (!found.empty()) break;
  }
  return found;
}

/// Edits that turn `a` into `b`. Swapping two neighbours, the commonest slip, counts as one.
std::size_t editDistance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

/// The nearest that is a slip of the fingers away, or else the first that is its short or long
/// form.
Names bySpelling(std::string_view name, const Names& known) {
  constexpr std::size_t kMostCompared = 2'000;  // keeps a refusal quick in a huge patch
  constexpr std::size_t kLettersPerSlip = 3;
  constexpr std::size_t kShortestAbbreviation = 3;
  const std::size_t slash = name.starts_with('/') ? 1 : 0;

  Names nearest;
  std::size_t least = std::string::npos;
  for (std::size_t i = 0; i < std::min(known.size(), kMostCompared); ++i) {
    const std::string other = bare(known[i]);
    const auto [shorter, longer] = std::minmax({name.size(), other.size()});
    const std::size_t distance = editDistance(name, other);
    const bool isSlip =
        distance * kLettersPerSlip + slash <= longer || (distance == 1 && shorter > 1);
    const bool isOtherForm = shorter >= kShortestAbbreviation + slash &&
                             (name.starts_with(other) || other.starts_with(name));
    const std::size_t rank = isSlip ? distance : limits::kMaxNameLength;
    if ((isSlip || isOtherForm) && rank < least) {
      least = rank;
      nearest = {known[i]};
    }
  }
  return nearest;
}

}  // namespace

std::string suggestIfLikely(std::string_view name, const Names& known) {
  const std::string letters = bare(name);
  const auto isSame = [&](std::string_view each) { return equalIgnoringCase(each, letters); };
  Names meant = std::ranges::any_of(known, isSame) ? Names{} : byMeaning(letters, known);
  if (meant.empty()) meant = bySpelling(letters, known);
  return meant.empty() ? "" : fmt::format("; did you mean '{}'?", fmt::join(meant, "' or '"));
}

std::string suggest(std::string_view name, const Names& known) {
  constexpr std::size_t kMostListed = 48;
  if (known.empty()) return "; there are none";
  std::string likely = suggestIfLikely(name, known);
  if (!likely.empty() || known.size() > kMostListed) return likely;
  return fmt::format("; choose from {}", fmt::join(known, ", "));
}

}  // namespace polebank
