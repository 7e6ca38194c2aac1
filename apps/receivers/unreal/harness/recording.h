#pragma once

#include <fstream>

#include "ledger.h"
#include "session.h"

namespace sceneshare {

// Reads messages that were recorded from a service. Each follows its length, as four little-endian bytes.
inline std::vector<std::string> readRecording(const char* path) {
  std::ifstream file(path, std::ios::binary);
  std::vector<std::string> messages;
  for (char length[4]; file.read(length, 4);) {
    std::string& message = messages.emplace_back(numberAt<uint32_t>({length, 4}, 0), '\0');
    file.read(message.data(), static_cast<std::streamsize>(message.size()));
  }
  require(!messages.empty(), "the recording can be read");
  return messages;
}

// Hands recorded messages to a receiver, and ignores what it says.
class Playback final : public Socket {
public:
  void open(const std::string&, SocketListener& newListener) override {
    listener = &newListener;
    listener->opened();
  }
  void send(const std::string&) override {}
  void close() override { listener = nullptr; }

  void play(std::string_view message) {
    if (listener) listener->received(message, true);
  }

private:
  SocketListener* listener = nullptr;
};

} // namespace sceneshare
