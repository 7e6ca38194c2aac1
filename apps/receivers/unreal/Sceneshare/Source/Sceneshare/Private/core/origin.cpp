#include "origin.h"

#include <algorithm>

namespace sceneshare {

Vec3 chooseOrigin(const Scene& scene, const Vec3& present) {
  constexpr double nearEnough = 100000, grid = 10000;
  constexpr size_t samples = 256;
  std::array<std::vector<double>, 3> axes;
  for (size_t slot = 0; slot < scene.objects.size(); slot += 1 + scene.size() / samples) {
    const SceneObject& object = scene.objects[slot];
    if (!object.entry || object.entry->model->empty()) continue;
    // A survey position may be in the part rather than in the entry.
    const Vec3 point = compose(object.pose, object.entry->model->front().pose).pos;
    for (size_t axis = 0; axis < 3; axis++) {
      if (isFinite(point[axis])) axes[axis].push_back(point[axis]);
    }
  }
  Vec3 origin = present;
  for (size_t axis = 0; axis < 3; axis++) {
    if (axes[axis].empty()) continue;
    // The median, since a far site often has a stray object at zero.
    std::sort(axes[axis].begin(), axes[axis].end());
    const double middle = axes[axis][axes[axis].size() / 2];
    if (std::abs(middle - present[axis]) <= nearEnough) continue;
    origin[axis] = std::abs(middle) <= nearEnough ? 0 : std::round(middle / grid) * grid;
  }
  return origin;
}

} // namespace sceneshare
