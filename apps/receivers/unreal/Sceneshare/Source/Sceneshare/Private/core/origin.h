#pragma once

#include "scene.h"

namespace sceneshare {

// An origin offset that brings the scene near zero, where the floats of instance data are exact enough.
// On each axis it is `present` if that is within a kilometre of the scene, and otherwise a multiple of 100 m.
Vec3 chooseOrigin(const Scene& scene, const Vec3& present);

} // namespace sceneshare
