// props.proto.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "wire.h"

namespace sceneshare {

// Blueprint has no recursive types, so a list or a map is only its JSON.
struct PropValue {
  enum class Kind { None, Boolean, Number, Text, List, Map };

  Kind kind = Kind::None;
  // 0 or 1 for a boolean.
  double number = 0;
  std::string text, json = "null";
};

struct PropDef {
  std::optional<std::string> type, label;
  std::vector<PropValue> domain;
  std::optional<double> least, most;
  std::optional<bool> visible;
  // Values of PropPlace.
  std::vector<uint32_t> show;
};

struct PropSet {
  std::map<std::string, PropValue> values;
  std::map<std::string, PropDef> defs;
};

PropSet readPropSet(WireReader reader);
// For a boolean, a number or a text.
WireWriter writePropValue(const PropValue& value);

std::string jsonOf(std::string_view text);
std::string jsonOf(double number);

} // namespace sceneshare
