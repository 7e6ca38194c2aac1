#pragma once

#include <map>

#include "display.h"
#include "mesh.h"

namespace sceneshare {

// Ends the program, saying what should have held.
void require(bool holds, const char* promise);

// A display that keeps what the core tells it, and ends the program when the core breaks a promise of display.h.
// It imitates nothing of the engine.
class Ledger final : public Display {
public:
  struct Made {
    // How many parts, batches and materials show it.
    size_t users = 0;
    bool usable = false;
    int polls = 0;
    std::optional<Mesh> mesh;
    size_t size = 0;
  };
  struct Painted {
    size_t users = 0;
    Material material;
    TextureKeys textures;
  };
  struct Actor {
    std::string id;
    Pose pose;
    std::vector<Part> parts;
    size_t serial;
  };
  struct Instance {
    Pose pose;
    Vec3 scale;
  };
  struct Batch {
    std::string mesh, material;
    bool overlay;
    std::vector<Instance> instances;
  };

  bool makeMesh(const std::string& key, const Bytes& bytes, std::string& fault) override;
  bool makeTexture(const std::string& key, const Bytes& bytes, const Sampling& sampling, std::string& fault) override;
  void release(const std::string& key) override;
  void putMaterial(const std::string& id, const Material& material, const TextureKeys& textures) override;
  void removeMaterial(const std::string& id) override;
  void putActor(Slot slot, const Entry& entry, const Pose& pose) override;
  void moveActor(Slot slot, const Pose& pose) override;
  void addPart(Slot slot, const Part& part) override;
  void clearParts(Slot slot) override;
  void removeActor(Slot slot) override;
  void addBatch(BatchId batch, const std::string& mesh, const std::string& material, bool overlay) override;
  void addInstance(BatchId batch, const Pose& pose, const Vec3& scale) override;
  void moveInstance(BatchId batch, uint32_t index, const Pose& pose, const Vec3& scale) override;
  void removeLastInstance(BatchId batch) override;
  void removeBatch(BatchId batch) override;

  std::map<std::string, Made> made;
  std::map<std::string, Painted> materials;
  std::map<Slot, Actor> actors;
  std::map<BatchId, Batch> batches;
  // How many meshes, textures, actors, parts and instances have been created, and how many poses changed.
  size_t created = 0, moves = 0;

private:
  void use(const std::string& key);
  void use(const std::string& mesh, const std::string& material);
  void unuse(const std::string& mesh, const std::string& material);
};

} // namespace sceneshare
