// Times the core on a recording of a scene that loads, and then moves.
//   bench RECORDING STEPS
// The last STEPS messages are the moves. Each is timed from its bytes to the last pose that the display is given.
// The load before them runs on a budget of 4 ms a frame.
#include "json.h"
#include "receiver.h"
#include "recording.h"

int main(int count, char** arguments) {
  using namespace sceneshare;
  require(count == 3, "the arguments are RECORDING STEPS");
  const std::vector<std::string> messages = readRecording(arguments[1]);
  const size_t firstMove = messages.size() - static_cast<size_t>(std::atol(arguments[2]));
  Settings settings;
  settings.greeting.address = "recording";
  Playback playback;
  Ledger ledger;
  Receiver receiver(settings, playback, ledger);
  receiver.tick(0);

  std::vector<double> loadFrames, steps;
  for (size_t index = 0; index < firstMove; index++) playback.play(messages[index]);
  while (receiver.status().pending > 0) {
    const double start = secondsNow();
    receiver.tick(0.004);
    loadFrames.push_back(1000 * (secondsNow() - start));
    require(loadFrames.size() < 100000, "the recording holds every asset of its scene");
  }
  const size_t movesBefore = ledger.moves;
  for (size_t index = firstMove; index < messages.size(); index++) {
    const double start = secondsNow();
    playback.play(messages[index]);
    receiver.tick(60);
    steps.push_back(1000 * (secondsNow() - start));
  }
  const Status status = receiver.status();
  require(status.errors == 0 && status.pending == 0, "the recording is applied in full");
  Json json = Json::object();
  json.set("objects", status.objects).set("moves", ledger.moves - movesBefore);
  std::puts(json.set("steps", steps).set("loadFrames", loadFrames).text.c_str());
}
