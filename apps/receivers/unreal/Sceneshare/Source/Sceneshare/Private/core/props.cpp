#include "props.h"

#include <cstdio>
#include <cstdlib>

namespace sceneshare {
namespace {

// Keeps the recursion within the stack.
constexpr int deepest = 64;

PropValue readValue(WireReader reader, int depth);

void readMapItem(WireReader item, std::map<std::string, PropValue>& into, int depth) {
  std::string key;
  PropValue value;
  while (item.next()) {
    if (item.field() == 1) key = item.text();
    if (item.field() == 2) value = readValue(item.message("PropValue"), depth);
  }
  into[key] = std::move(value);
}

std::string readList(WireReader list, int depth) {
  std::string json;
  while (list.next()) {
    if (list.field() == 1) json += (json.empty() ? "" : ",") + readValue(list.message("PropValue"), depth).json;
  }
  return '[' + json + ']';
}

std::string readMap(WireReader map, int depth) {
  std::map<std::string, PropValue> items;
  while (map.next()) {
    if (map.field() == 1) readMapItem(map.message("PropMap"), items, depth);
  }
  std::string json;
  for (const auto& item : items) json += (json.empty() ? "" : ",") + jsonOf(item.first) + ':' + item.second.json;
  return '{' + json + '}';
}

PropValue readValue(WireReader reader, int depth) {
  using Kind = PropValue::Kind;
  if (depth > deepest) reader.refuse("it is nested too deeply");
  PropValue value;
  while (reader.next()) {
    switch (reader.field()) {
      case 1: value = {Kind::Boolean, reader.boolean() ? 1.0 : 0.0, {}, reader.boolean() ? "true" : "false"}; break;
      case 2: value = {Kind::Number, reader.real(), {}, jsonOf(reader.real())}; break;
      case 3: value = {Kind::Text, 0, reader.text(), jsonOf(reader.bytes())}; break;
      case 4: value = {Kind::List, 0, {}, readList(reader.message("PropList"), depth + 1)}; break;
      case 5: value = {Kind::Map, 0, {}, readMap(reader.message("PropMap"), depth + 1)}; break;
    }
  }
  return value;
}

PropDef readDef(WireReader reader) {
  PropDef def;
  while (reader.next()) {
    switch (reader.field()) {
      case 1: def.type = reader.text(); break;
      case 2: def.label = reader.text(); break;
      case 3: def.domain.push_back(readValue(reader.message("PropValue"), 0)); break;
      case 4: def.least = reader.real(); break;
      case 5: def.most = reader.real(); break;
      case 6: def.visible = reader.boolean(); break;
      case 7: reader.eachUint32([&](uint32_t place) { def.show.push_back(place); }); break;
    }
  }
  return def;
}

} // namespace

PropSet readPropSet(WireReader reader) {
  PropSet set;
  while (reader.next()) {
    if (reader.field() == 1) readMapItem(reader.message("PropSet"), set.values, 0);
    if (reader.field() != 2) continue;
    std::string key;
    PropDef def;
    for (WireReader item = reader.message("PropSet"); item.next();) {
      if (item.field() == 1) key = item.text();
      if (item.field() == 2) def = readDef(item.message("PropDef"));
    }
    set.defs[key] = std::move(def);
  }
  return set;
}

WireWriter writePropValue(const PropValue& value) {
  if (value.kind == PropValue::Kind::Boolean) return WireWriter().number(1, value.number != 0 ? 1 : 0);
  if (value.kind == PropValue::Kind::Number) return WireWriter().real(2, value.number);
  return WireWriter().bytes(3, value.text);
}

std::string jsonOf(std::string_view text) {
  std::string json = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < ' ') {
      json.append(code < 16 ? "\\u000" : "\\u001") += "0123456789abcdef"[code & 15];
    } else {
      json.append(letter == '"' || letter == '\\' ? "\\" : "") += letter;
    }
  }
  return json + '"';
}

std::string jsonOf(double number) {
  char digits[32];
  std::snprintf(digits, sizeof digits, "%.15g", number);
  if (std::strtod(digits, nullptr) != number) std::snprintf(digits, sizeof digits, "%.17g", number);
  return digits;
}

} // namespace sceneshare
