// A material in the terms of the parents that Content/Python/sceneshare_materials.py makes.
#pragma once

#include <vector>

#include "display.h"

namespace sceneshare {

struct Shading {
  // The name of the parent's asset.
  std::string parent;
  std::vector<std::pair<std::string, std::array<double, 4>>> vectors;
  // The key of each texture, or an empty one for white.
  std::vector<std::pair<std::string, std::string>> textures;
};

Shading shadingOf(const Material& material, const TextureKeys& textures);

} // namespace sceneshare
