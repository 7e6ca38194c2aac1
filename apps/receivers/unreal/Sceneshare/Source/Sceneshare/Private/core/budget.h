#pragma once

#include <chrono>

namespace sceneshare {

// Seconds on a clock that never goes back.
inline double secondsNow() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// The time that some work may take. Work asks after each small piece, so even a budget of nothing makes progress.
class Budget {
public:
  explicit Budget(double seconds) : deadline(secondsNow() + seconds) {}
  bool spent() const { return secondsNow() >= deadline; }
  Budget half() const { return Budget((deadline - secondsNow()) / 2); }

private:
  double deadline;
};

} // namespace sceneshare
