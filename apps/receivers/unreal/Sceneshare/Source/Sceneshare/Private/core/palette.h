#pragma once

#include "assets.h"

namespace sceneshare {

// The materials that the engine holds. One lasts while the scene has it or a part still shows it.
class Palette {
public:
  Palette(Scene& source, Assets& store, Display& engine) : scene(source), assets(store), display(engine) {}

  // Brings the engine up to date with one of the scene's changed materials.
  void showNextChange();
  void acquire(const std::string& id);
  void release(const std::string& id);

private:
  struct Shown {
    size_t parts = 0;
    std::vector<Resource*> textures;
  };

  void show(const std::string& id);

  Scene& scene;
  Assets& assets;
  Display& display;
  std::unordered_map<std::string, Shown> shown;
};

} // namespace sceneshare
