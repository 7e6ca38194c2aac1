#pragma once

#include "palette.h"

namespace sceneshare {

// Where one part of an object is drawn, if that is in a batch.
struct InstancePlace {
  BatchId batch;
  uint32_t index;
};

// Brings the engine up to date with the scene, a little in each frame. It compares what is shown with what should be,
// so an object that changes many times before its turn costs no more than one that changes once.
class Stage {
public:
  // The first `actorLimit` objects get actors of their own. No `fixedOrigin` means that the stage chooses one.
  Stage(Scene& source, Assets& store, Display& engine, size_t actorLimit, const std::optional<Vec3>& fixedOrigin);

  void work(const Budget& budget);
  size_t pending() const;

  // Gives the engine every pose again, as it needs when the whole scene has been moved in the level.
  void placeAll();

  const Vec3& origin() const { return offset; }
  // The pose of an object as the engine gets it.
  Pose poseOf(Slot slot) const;
  std::optional<Slot> ownerOf(const InstancePlace& place) const;
  std::optional<InstancePlace> placeOf(Slot slot, size_t part) const;

private:
  struct Owner {
    Slot slot;
    uint32_t part;
  };
  struct Batch {
    BatchId id;
    // One for each instance, in the engine's order.
    std::vector<Owner> owners;
  };
  struct ShownPart {
    Resource* mesh;
    bool visible;
    Batch* batch;
    uint32_t index;
  };
  struct Shown {
    std::shared_ptr<const Entry> entry;
    Pose pose;
    bool hasActor = false;
    // Grows to the size of the model as the budget allows.
    std::vector<ShownPart> parts;
  };

  void show(Slot slot, const Budget& budget);
  void replace(Slot slot);
  void showPart(Slot slot, uint32_t index);
  void clearParts(Slot slot);
  void removeInstance(const ShownPart& gone, const std::string& key);
  void move(Slot slot);
  void place(const Owner& owner);

  Scene& scene;
  Assets& assets;
  Display& display;
  Palette palette;
  size_t mostActors, actors = 0;
  bool choosesOrigin;
  Vec3 offset;
  std::deque<Shown> shown;
  // One for each pair of mesh and material, and another for its overlays.
  std::unordered_map<std::string, Batch> batches;
  std::unordered_map<BatchId, const Batch*> batchesById;
  BatchId nextBatch = 0;
};

} // namespace sceneshare
