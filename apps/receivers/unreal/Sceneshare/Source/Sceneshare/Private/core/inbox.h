#pragma once

#include "assets.h"
#include "requests.h"

namespace sceneshare {

struct Failure {
  std::string message;
  bool retry = false;
};

// Deals with the messages of one connection, in order. A malformed one changes nothing and sets `failure`.
class Inbox {
public:
  Inbox(Scene& target, Assets& store, Requests& wishes) : scene(target), assets(store), requests(wishes) {}

  // Takes a piece of a WebSocket message.
  void receive(std::string_view piece, bool last);
  // Works until the budget is spent, the queue is empty, or a step is ready for the scene to apply.
  void work(const Budget& budget);
  size_t pending() const { return queue.size(); }

  // For Ack.
  uint64_t handled = 0;
  // From the Welcome, and 0 until then.
  uint32_t heartbeatMs = 0;
  bool canWrite = false, hasScene = false;
  std::optional<Failure> failure;

private:
  struct Arrival {
    std::string hash, bytes;
    uint32_t size;
    Sha256 digest;
  };

  void dispatch(std::string_view message, bool reassembled);
  void readWelcome(WireReader reader);
  void readFragment(WireReader reader);
  void readChunk(WireReader reader);
  void readReply(WireReader reader);

  Scene& scene;
  Assets& assets;
  Requests& requests;
  std::string partial, fragments, fault;
  bool fragmentsAreWhole = false;
  // The first stays until it has been dealt with, because `step` may point into it.
  std::deque<std::string> queue;
  std::optional<StepReader> step;
  std::optional<Arrival> arrival;
};

} // namespace sceneshare
