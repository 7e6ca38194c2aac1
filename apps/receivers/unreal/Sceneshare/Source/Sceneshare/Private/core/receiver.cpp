#include "receiver.h"

namespace sceneshare {

Receiver::Receiver(const Settings& settings, Socket& socket, Display& display)
    : cache(settings.cacheFolder, settings.cacheBytes), assets(cache, display),
      stage(scene, assets, display, settings.actorLimit, settings.origin), requests(scene, settings.layers),
      session(settings.greeting, socket, scene, assets, requests) {}

// The stage has the first half of the frame, and the session starts another step only once the stage has caught up.
// So a stream of large steps cannot keep the picture from changing, nor a large load keep moves from arriving.
void Receiver::tick(double seconds) {
  const Budget budget(seconds);
  if (!cache.scan(budget)) return;
  session.watch();
  if (!scene.applying()) stage.work(budget.half());
  for (bool more = true; more;) {
    more = session.work(budget.half());
    if (!scene.applying()) stage.work(budget);
    more = more && !budget.spent();
  }
  session.report();
}

Status Receiver::status() const {
  return {session.state(),
          session.error,
          assets.warning(),
          session.errors,
          scene.position.revision,
          scene.size(),
          session.pending() + stage.pending() + assets.pending()};
}

} // namespace sceneshare
