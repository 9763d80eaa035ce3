// A thin owner for Jansson's values.
#pragma once

#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

struct json_t;  // NOLINT(readability-identifier-naming): Jansson's

namespace polebank::clients::panel {

/// Copies share their value.
class Json {
 public:
  using Member = std::pair<std::string, Json>;

  /// Bytes that are not UTF-8 are escaped.
  Json(const std::string& text);
  Json(const char* text) : Json(std::string(text)) {}
  Json(int number);
  Json(double number);
  Json(bool truth);

  static Json object(std::initializer_list<Member> members = {});
  static Json array(std::initializer_list<Json> items = {});
  /// Nothing if it is not JSON.
  static std::optional<Json> parse(std::string_view text);

  void set(const std::string& key, const Json& value);
  /// Nothing unless this is an object with that key.
  [[nodiscard]] std::optional<Json> find(const std::string& key) const;
  /// Empty unless it has that key, with a string.
  [[nodiscard]] std::string textAt(const std::string& key) const;

  /// Numbers have the digits of a float.
  [[nodiscard]] std::string dump() const;

 private:
  explicit Json(json_t* owned);

  std::shared_ptr<json_t> value_;
};

}  // namespace polebank::clients::panel
