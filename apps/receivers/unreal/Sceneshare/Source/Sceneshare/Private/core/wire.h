// The protobuf wire format. The engine has its own libprotobuf, which a second copy would clash with.
#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace sceneshare {

// Reads a little-endian number that need not be aligned. Every platform of the engine is little-endian.
template <class Number> Number numberAt(std::string_view bytes, size_t index) {
  Number number;
  std::memcpy(&number, bytes.data() + index * sizeof(Number), sizeof(Number));
  return number;
}

// Walks the fields of one message. The first fault goes into `fault`, which the readers of nested messages share,
// and ends every walk. A field that nobody asks about is skipped.
class WireReader {
public:
  WireReader(std::string_view bytes, const char* messageName, std::string& sharedFault)
      : rest(bytes), name(messageName), fault(&sharedFault) {}

  bool next();
  uint32_t field() const { return number; }
  std::string_view unread() const { return rest; }

  uint64_t uint64();
  uint32_t uint32() { return static_cast<uint32_t>(uint64()); }
  bool boolean() { return uint64() != 0; }
  // Refuses NaN and the infinities.
  double real();
  std::string_view bytes();
  std::string text() { return std::string(bytes()); }
  WireReader message(const char* messageName) { return WireReader(bytes(), messageName, *fault); }

  // Calls `take` for each number of a repeated field, packed or not.
  template <class Take> void eachReal(Take take) {
    if (type != Delimited) return take(real());
    if (payload.size() % 8 != 0) return refuseField("ends within a number");
    for (size_t index = 0; index < payload.size() / 8; index++) take(finite(numberAt<double>(payload, index)));
  }
  template <class Take> void eachUint32(Take take) {
    if (type != Delimited) return take(uint32());
    for (std::string_view packed = payload; !packed.empty() && ok();) take(static_cast<uint32_t>(varint(packed)));
  }

  bool ok() const { return fault->empty(); }
  void refuse(const std::string& cause);
  void refuseField(const char* cause);

private:
  enum Type { Varint = 0, Fixed64 = 1, Delimited = 2, Fixed32 = 5 };

  uint64_t varint(std::string_view& from);
  bool expect(Type wanted);
  double finite(double candidate);

  std::string_view rest;
  const char* name;
  std::string* fault;
  uint32_t number = 0;
  int type = Varint;
  uint64_t value = 0;
  std::string_view payload;
};

class WireWriter {
public:
  WireWriter& number(uint32_t field, uint64_t value);
  WireWriter& real(uint32_t field, double value);
  WireWriter& bytes(uint32_t field, std::string_view value);
  WireWriter& message(uint32_t field, const WireWriter& value) { return bytes(field, value.encoded); }

  std::string encoded;

private:
  void varint(uint64_t value);
};

} // namespace sceneshare
