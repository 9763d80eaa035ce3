// Lists whose entries are found by name while compiling, so that no enum has to repeat their order.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>
#include <type_traits>
#include <vector>

namespace polebank {

/// An entry is a name, or has one.
template <class Entry, std::size_t kCount>
struct NameTable : std::array<Entry, kCount> {
  using std::array<Entry, kCount>::operator[];

  /// The place of the entry with that name. A name that is not there does not compile.
  consteval int operator[](std::string_view name) const {
    int place = 0;
    while (nameOf(this->at(place)) != name) ++place;
    return place;
  }

  [[nodiscard]] consteval Entry entry(std::string_view name) const {
    return this->at((*this)[name]);
  }

  operator std::vector<Entry>() const { return {this->begin(), this->end()}; }

 private:
  static constexpr std::string_view nameOf(std::string_view name) { return name; }
  static constexpr std::string_view nameOf(const auto& each) { return each.name; }
};

// NOLINTBEGIN(modernize-avoid-c-arrays): nothing else can count a braced list
template <class Entry, std::size_t kCount>
consteval NameTable<Entry, kCount> tableOf(const std::type_identity_t<Entry> (&entries)[kCount]) {
  return {std::to_array(entries)};
}

template <std::size_t kCount>
consteval NameTable<std::string_view, kCount> tableOf(const std::string_view (&names)[kCount]) {
  return {std::to_array(names)};
}
// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace polebank
