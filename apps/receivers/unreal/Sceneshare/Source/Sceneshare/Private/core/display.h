// What the core asks of the engine. Every call comes from within Receiver::tick.
#pragma once

#include "scene.h"

namespace sceneshare {

using Bytes = std::shared_ptr<const std::string>;

// The engine keeps these with a texture rather than with its use, so an image becomes one texture for each.
struct Sampling {
  bool srgb = false, nearest = false, mipmaps = true;
  Wrap wrapU = Wrap::Repeat, wrapV = Wrap::Repeat;
};

// For each channel of a material, the key of its texture. Empty while there is none to show.
using TextureKeys = std::array<std::string, channelNames.size()>;

// Stands for one instanced component.
using BatchId = uint32_t;

// Nothing is used before it is made, or released while it is in use. Poses have the origin offset subtracted.
class Display {
public:
  virtual ~Display() = default;

  // These two are called again, frame after frame, until they return true. Setting `fault` means that the asset cannot
  // be shown. `release` follows in every case, and may come before they are done.
  virtual bool makeMesh(const std::string& key, const Bytes& bytes, std::string& fault) = 0;
  virtual bool makeTexture(const std::string& key, const Bytes& bytes, const Sampling& sampling,
                           std::string& fault) = 0;
  virtual void release(const std::string& key) = 0;

  // Creates a material, or changes it for all that use it.
  virtual void putMaterial(const std::string& id, const Material& material, const TextureKeys& textures) = 0;
  virtual void removeMaterial(const std::string& id) = 0;

  // An object with an actor of its own. A put creates the actor, or changes it and leaves its parts alone.
  virtual void putActor(Slot slot, const Entry& entry, const Pose& pose) = 0;
  virtual void moveActor(Slot slot, const Pose& pose) = 0;
  virtual void addPart(Slot slot, const Part& part) = 0;
  virtual void clearParts(Slot slot) = 0;
  virtual void removeActor(Slot slot) = 0;

  // The parts of all other objects, and of overlays. Only the last instance is ever removed, so the engine never
  // renumbers any.
  virtual void addBatch(BatchId batch, const std::string& mesh, const std::string& material, bool overlay) = 0;
  virtual void addInstance(BatchId batch, const Pose& pose, const Vec3& scale) = 0;
  virtual void moveInstance(BatchId batch, uint32_t index, const Pose& pose, const Vec3& scale) = 0;
  virtual void removeLastInstance(BatchId batch) = 0;
  virtual void removeBatch(BatchId batch) = 0;
};

} // namespace sceneshare
