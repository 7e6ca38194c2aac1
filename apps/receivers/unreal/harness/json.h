#pragma once

#include <array>
#include <cstdio>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "props.h"

namespace sceneshare {

// A JSON value, as its text.
class Json {
public:
  Json(const std::string& string) : text(jsonOf(string)) {}
  Json(const PropValue& value) : text(value.json) {}
  Json(const char* string) : Json(std::string(string)) {}
  Json(bool truth) : text(truth ? "true" : "false") {}
  template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
  Json(Number number) : text(jsonOf(static_cast<double>(number))) {}
  template <class Item> Json(const std::optional<Item>& item) : text(item ? Json(*item).text : "null") {}
  template <class Item, size_t Size> Json(const std::array<Item, Size>& items) : text("[]") {
    for (const Item& item : items) add(item);
  }
  template <class Item> Json(const std::vector<Item>& items) : text("[]") {
    for (const Item& item : items) add(item);
  }

  static Json object() { return Json('{', '}'); }
  static Json list() { return Json('[', ']'); }

  Json& add(const Json& item) {
    text.insert(text.size() - 1, (text.size() > 2 ? "," : "") + item.text);
    return *this;
  }
  template <class Value> Json& set(const char* key, const Value& value) { return setText(key, Json(value).text); }
  template <class Value> Json& set(const std::string& key, const Value& value) {
    return setText(key, Json(value).text);
  }

  std::string text;

private:
  Json(char open, char close) : text{open, close} {}

  Json& setText(const std::string& key, const std::string& value) {
    text.insert(text.size() - 1, (text.size() > 2 ? "," : "") + Json(key).text + ':' + value);
    return *this;
  }
};

} // namespace sceneshare
