// SHA-256 (FIPS 180-4). The engine offers it on some platforms only.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace sceneshare {

class Sha256 {
public:
  void add(std::string_view bytes);
  // The hash as 64 lower-case hex digits. Nothing may be added afterwards.
  std::string finish();

private:
  void compress();

  std::array<uint32_t, 8> state{0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a,
                                0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19};
  std::array<uint8_t, 64> block{};
  uint64_t length = 0;
};

inline bool isHash(std::string_view text) {
  for (const char digit : text) {
    if ((digit < '0' || digit > '9') && (digit < 'a' || digit > 'f')) return false;
  }
  return text.size() == 64;
}

} // namespace sceneshare
