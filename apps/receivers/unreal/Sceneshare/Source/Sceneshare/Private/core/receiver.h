// The core of the plug-in. It uses no engine header, exception or RTTI, and runs on one thread.
#pragma once

#include "session.h"
#include "stage.h"

namespace sceneshare {

struct Settings {
  Greeting greeting;
  // A layer expression. Empty means all.
  std::string layers;
  // Empty means no cache.
  std::filesystem::path cacheFolder;
  uint64_t cacheBytes = uint64_t{2} << 30;
  // In centimetres, on the engine's axes. Empty means that the receiver chooses one.
  std::optional<Vec3> origin;
  size_t actorLimit = 2000;
};

struct Status {
  State state;
  // Why the connection last failed, until it is live again.
  std::string error;
  // What is wrong although the scene is followed.
  std::string warning;
  size_t errors;
  uint64_t revision;
  size_t objects;
  // 0 when all that has come is shown, and no asset is missing.
  size_t pending;
};

// Follows one space. Destroying it closes the socket and leaves the display as it is.
class Receiver {
public:
  Receiver(const Settings& settings, Socket& socket, Display& display);

  // Does a frame's work, taking about this many seconds at most.
  void tick(double seconds);
  Status status() const;
  // Asks the service to move an object to a pose as the engine has it.
  void move(const std::string& id, const Pose& pose) { requests.move(id, {plus(pose.pos, stage.origin()), pose.rot}); }

  AssetCache cache;
  Scene scene;
  Assets assets;
  Stage stage;
  Requests requests;
  Session session;
};

} // namespace sceneshare
