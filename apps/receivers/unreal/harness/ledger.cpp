#include "ledger.h"

#include <cstdio>
#include <cstdlib>

namespace sceneshare {
namespace {

template <class Map> typename Map::mapped_type& existing(Map& map, const typename Map::key_type& key) {
  const auto found = map.find(key);
  require(found != map.end(), "the core names only what it has made");
  return found->second;
}

} // namespace

void require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "Broken promise: %s\n", promise);
  std::abort();
}

// Large assets take a few calls, so that the core's waiting for the engine is exercised.
bool Ledger::makeMesh(const std::string& key, const Bytes& bytes, std::string& fault) {
  Made& asset = made[key];
  require(!asset.usable, "a mesh is made once");
  if (bytes->size() > 256 && ++asset.polls < 3) return false;
  asset.mesh = readMesh(*bytes, fault);
  asset.usable = fault.empty();
  created++;
  return true;
}

bool Ledger::makeTexture(const std::string& key, const Bytes& bytes, const Sampling&, std::string&) {
  Made& asset = made[key];
  require(!asset.usable, "a texture is made once");
  if (++asset.polls < 3) return false;
  asset.size = bytes->size();
  asset.usable = true;
  created++;
  return true;
}

void Ledger::release(const std::string& key) {
  require(existing(made, key).users == 0, "a released asset is unused");
  made.erase(key);
}

void Ledger::putMaterial(const std::string& id, const Material& material, const TextureKeys& textures) {
  Painted& painted = materials[id];
  for (size_t channel = 0; channel < textures.size(); channel++) {
    if (!textures[channel].empty()) use(textures[channel]);
    if (!painted.textures[channel].empty()) existing(made, painted.textures[channel]).users--;
  }
  painted.material = material;
  painted.textures = textures;
}

void Ledger::removeMaterial(const std::string& id) {
  require(existing(materials, id).users == 0, "a removed material is unused");
  putMaterial(id, {}, {});
  materials.erase(id);
}

void Ledger::putActor(Slot slot, const Entry& entry, const Pose& pose) {
  const auto [place, isNew] = actors.try_emplace(slot, Actor{entry.id, pose, {}, created});
  require(place->second.id == entry.id, "an actor stays with one id");
  place->second.pose = pose;
  created += isNew;
}

void Ledger::moveActor(Slot slot, const Pose& pose) {
  existing(actors, slot).pose = pose;
  moves++;
}

void Ledger::addPart(Slot slot, const Part& part) {
  use(part.mesh, part.material);
  existing(actors, slot).parts.push_back(part);
  created++;
}

void Ledger::clearParts(Slot slot) {
  for (const Part& part : existing(actors, slot).parts) unuse(part.mesh, part.material);
  actors[slot].parts.clear();
}

void Ledger::removeActor(Slot slot) {
  require(existing(actors, slot).parts.empty(), "a removed actor has no parts");
  actors.erase(slot);
}

void Ledger::addBatch(BatchId batch, const std::string& mesh, const std::string& material, bool overlay) {
  use(mesh, material);
  require(batches.try_emplace(batch, Batch{mesh, material, overlay, {}}).second, "a batch is added once");
}

void Ledger::addInstance(BatchId batch, const Pose& pose, const Vec3& scale) {
  existing(batches, batch).instances.push_back({pose, scale});
  created++;
}

void Ledger::moveInstance(BatchId batch, uint32_t index, const Pose& pose, const Vec3& scale) {
  std::vector<Instance>& instances = existing(batches, batch).instances;
  require(index < instances.size(), "a moved instance exists");
  instances[index] = {pose, scale};
  moves++;
}

void Ledger::removeLastInstance(BatchId batch) {
  require(existing(batches, batch).instances.size() > 1, "a batch is never left empty");
  batches[batch].instances.pop_back();
}

void Ledger::removeBatch(BatchId batch) {
  const Batch& gone = existing(batches, batch);
  unuse(gone.mesh, gone.material);
  batches.erase(batch);
}

void Ledger::use(const std::string& key) {
  require(existing(made, key).usable, "an asset is used only once it is made");
  made[key].users++;
}

void Ledger::use(const std::string& mesh, const std::string& material) {
  use(mesh);
  existing(materials, material).users++;
}

void Ledger::unuse(const std::string& mesh, const std::string& material) {
  existing(made, mesh).users--;
  existing(materials, material).users--;
}

} // namespace sceneshare
