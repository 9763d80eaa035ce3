#include "clients/panel/json.h"

#include <jansson.h>

#include <cstdlib>

#include "engine/refusal.h"

namespace polebank::clients::panel {
namespace {

json_t* jsonString(const std::string& text) {
  json_t* made = json_string(text.c_str());
  return made != nullptr ? made : json_string(printable(text, std::string::npos).c_str());
}

}  // namespace

Json::Json(json_t* owned)
    : value_(owned != nullptr ? owned : json_null(), [](json_t* value) { json_decref(value); }) {}
Json::Json(const std::string& text) : Json(jsonString(text)) {}
Json::Json(int number) : Json(json_integer(number)) {}
Json::Json(double number) : Json(json_real(number)) {}
Json::Json(bool truth) : Json(truth ? json_true() : json_false()) {}

Json Json::object(std::initializer_list<Member> members) {
  Json made(json_object());
  for (const auto& [key, value] : members) made.set(key, value);
  return made;
}

Json Json::array(std::initializer_list<Json> items) {
  Json made(json_array());
  for (const Json& item : items) json_array_append(made.value_.get(), item.value_.get());
  return made;
}

std::optional<Json> Json::parse(std::string_view text) {
  json_t* parsed = json_loadb(text.data(), text.size(), 0, nullptr);
  return parsed != nullptr ? std::optional(Json(parsed)) : std::nullopt;
}

void Json::set(const std::string& key, const Json& value) {
  json_object_set(value_.get(), key.c_str(), value.value_.get());
}

std::optional<Json> Json::find(const std::string& key) const {
  json_t* found = json_object_get(value_.get(), key.c_str());
  return found != nullptr ? std::optional(Json(json_incref(found))) : std::nullopt;
}

std::string Json::textAt(const std::string& key) const {
  const char* text = json_string_value(json_object_get(value_.get(), key.c_str()));
  return text != nullptr ? text : "";
}

std::string Json::dump() const {
  const std::unique_ptr<char, decltype(&std::free)> text(
      json_dumps(value_.get(), JSON_COMPACT | JSON_REAL_PRECISION(7)), std::free);
  return text ? text.get() : "";
}

}  // namespace polebank::clients::panel
