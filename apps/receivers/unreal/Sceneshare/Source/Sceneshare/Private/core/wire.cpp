#include "wire.h"

#include "pose.h"

namespace sceneshare {

bool WireReader::next() {
  if (rest.empty() || !ok()) return false;
  const uint64_t tag = varint(rest);
  if (tag >> 3 == 0 || tag > UINT32_MAX) refuse("a field has no valid number");
  number = static_cast<uint32_t>(tag >> 3);
  type = static_cast<int>(tag & 7);
  uint64_t size = 0;
  switch (type) {
    case Varint: value = varint(rest); break;
    case Fixed64: size = 8; break;
    case Delimited: size = varint(rest); break;
    case Fixed32: size = 4; break;
    default: refuseField("has an unknown wire type");
  }
  if (size > rest.size()) refuseField("runs past the end");
  if (!ok()) return false;
  payload = rest.substr(0, static_cast<size_t>(size));
  rest.remove_prefix(payload.size());
  return true;
}

uint64_t WireReader::uint64() { return expect(Varint) ? value : 0; }

double WireReader::real() { return expect(Fixed64) ? finite(numberAt<double>(payload, 0)) : 0; }

std::string_view WireReader::bytes() { return expect(Delimited) ? payload : std::string_view(); }

void WireReader::refuse(const std::string& cause) {
  if (ok()) *fault = std::string(name) + ": " + cause;
}

void WireReader::refuseField(const char* cause) { refuse("field " + std::to_string(number) + " " + cause); }

uint64_t WireReader::varint(std::string_view& from) {
  uint64_t result = 0;
  for (int shift = 0; shift < 64 && !from.empty(); shift += 7) {
    const auto byte = static_cast<uint8_t>(from.front());
    from.remove_prefix(1);
    result |= static_cast<uint64_t>(byte & 0x7f) << shift;
    if (byte < 0x80) return result;
  }
  refuse("a number has no end");
  return 0;
}

bool WireReader::expect(Type wanted) {
  if (type != wanted) refuseField("has the wrong wire type");
  return type == wanted;
}

double WireReader::finite(double candidate) {
  if (isFinite(candidate)) return candidate;
  refuseField("is not a finite number");
  return 0;
}

WireWriter& WireWriter::number(uint32_t field, uint64_t value) {
  varint(field << 3);
  varint(value);
  return *this;
}

WireWriter& WireWriter::real(uint32_t field, double value) {
  varint(field << 3 | 1);
  encoded.append(reinterpret_cast<const char*>(&value), sizeof value);
  return *this;
}

WireWriter& WireWriter::bytes(uint32_t field, std::string_view value) {
  varint(field << 3 | 2);
  varint(value.size());
  encoded += value;
  return *this;
}

void WireWriter::varint(uint64_t value) {
  for (; value >= 0x80; value >>= 7) encoded += static_cast<char>((value & 0x7f) | 0x80);
  encoded += static_cast<char>(value);
}

} // namespace sceneshare
