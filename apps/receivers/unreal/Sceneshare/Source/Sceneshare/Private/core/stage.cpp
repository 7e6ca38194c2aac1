#include "stage.h"

#include "origin.h"

namespace sceneshare {
namespace {

bool needsActor(const Entry& entry) { return entry.light || entry.camera || !entry.tags.empty(); }

std::string batchKey(const Entry& entry, const Part& part) {
  return (entry.vessel ? '+' : '-') + part.mesh + part.material;
}

} // namespace

Stage::Stage(Scene& source, Assets& store, Display& engine, size_t actorLimit, const std::optional<Vec3>& fixedOrigin)
    : scene(source), assets(store), display(engine), palette(source, store, engine), mostActors(actorLimit),
      choosesOrigin(!fixedOrigin), offset(fixedOrigin.value_or(Vec3{0, 0, 0})) {}

// Each kind of work gets half of what is left, so that none starves another, and moves come first.
void Stage::work(const Budget& budget) {
  if (scene.renewed && choosesOrigin) {
    const Vec3 earlier = offset;
    offset = chooseOrigin(scene, offset);
    if (offset != earlier) placeAll();
  }
  scene.renewed = false;
  do {
    for (const Budget share = budget.half(); scene.moved.size() > 0;) {
      move(scene.moved.pop());
      if (share.spent()) break;
    }
    for (const Budget share = budget.half(); !scene.changedMaterials.empty();) {
      palette.showNextChange();
      if (share.spent()) break;
    }
    for (const Budget share = budget.half(); scene.changed.size() > 0;) {
      show(scene.changed.pop(), share);
      if (share.spent()) break;
    }
    for (Resource* ready : assets.work(budget.half())) {
      for (const Slot slot : ready->waitingObjects) scene.changed.push(slot);
      scene.changedMaterials.merge(ready->waitingMaterials);
      ready->waitingObjects = {};
      ready->waitingMaterials = {};
    }
    if (scene.changed.size() == 0 && scene.changedMaterials.empty()) assets.sweep(budget.half());
  } while ((pending() > 0 || assets.hasWork()) && !budget.spent());
}

size_t Stage::pending() const { return scene.moved.size() + scene.changed.size() + scene.changedMaterials.size(); }

void Stage::placeAll() {
  for (Slot slot = 0; slot < shown.size(); slot++) scene.moved.push(slot);
}

Pose Stage::poseOf(Slot slot) const {
  const Pose& pose = scene.objects[slot].pose;
  return {minus(pose.pos, offset), pose.rot};
}

std::optional<Slot> Stage::ownerOf(const InstancePlace& place) const {
  const auto found = batchesById.find(place.batch);
  if (found == batchesById.end() || place.index >= found->second->owners.size()) return std::nullopt;
  const Slot slot = found->second->owners[place.index].slot;
  const auto& entry = scene.objects[slot].entry;
  return entry && entry->id == shown[slot].entry->id ? std::optional<Slot>(slot) : std::nullopt;
}

std::optional<InstancePlace> Stage::placeOf(Slot slot, size_t part) const {
  if (slot >= shown.size() || part >= shown[slot].parts.size() || !shown[slot].parts[part].batch) return std::nullopt;
  return InstancePlace{shown[slot].parts[part].batch->id, shown[slot].parts[part].index};
}

void Stage::show(Slot slot, const Budget& budget) {
  if (slot >= shown.size()) shown.resize(slot + 1);
  Shown& object = shown[slot];
  if (object.entry != scene.objects[slot].entry) replace(slot);
  if (!object.entry) return;
  const Model& model = *object.entry->model;
  for (uint32_t index = 0; index < model.size(); index++) {
    const bool isNew = index == object.parts.size();
    if (isNew) {
      object.parts.push_back({&assets.acquire(model[index].mesh, std::nullopt), false, nullptr, 0});
      palette.acquire(model[index].material);
    }
    const ShownPart& part = object.parts[index];
    const bool appears = !part.visible && part.mesh->state == Resource::State::Ready;
    if (appears) showPart(slot, index);
    if (isNew && !appears) part.mesh->waitingObjects.insert(slot);
    if ((isNew || appears) && index + 1 < model.size() && budget.spent()) return scene.changed.push(slot);
  }
}

// Swaps the shown entry for the scene's, keeping the actor and the parts where they still fit.
void Stage::replace(Slot slot) {
  Shown& object = shown[slot];
  const std::shared_ptr<const Entry>& next = scene.objects[slot].entry;
  const bool stays = object.entry && next && object.entry->id == next->id && !object.entry->vessel == !next->vessel;
  const size_t otherActors = actors - (object.hasActor ? 1 : 0);
  const bool hasActor =
      next && (needsActor(*next) || (stays ? object.hasActor : !next->vessel && otherActors < mostActors));
  const bool keepsParts = stays && hasActor == object.hasActor && *next->model == *object.entry->model;
  if (!keepsParts) clearParts(slot);
  if (object.hasActor && !stays) display.removeActor(slot);
  actors = otherActors + (hasActor ? 1 : 0);
  object.hasActor = hasActor;
  object.entry = next;
  object.pose = poseOf(slot);
  if (hasActor) {
    display.putActor(slot, *next, object.pose);
  } else {
    move(slot);
  }
}

void Stage::showPart(Slot slot, uint32_t index) {
  Shown& object = shown[slot];
  const Part& part = (*object.entry->model)[index];
  object.parts[index].visible = true;
  if (object.hasActor) return display.addPart(slot, part);
  const auto [found, isNew] = batches.try_emplace(batchKey(*object.entry, part));
  Batch& batch = found->second;
  if (isNew) {
    batch.id = nextBatch++;
    batchesById[batch.id] = &batch;
    display.addBatch(batch.id, part.mesh, part.material, object.entry->vessel != nullptr);
  }
  object.parts[index].batch = &batch;
  object.parts[index].index = static_cast<uint32_t>(batch.owners.size());
  batch.owners.push_back({slot, index});
  display.addInstance(batch.id, compose(object.pose, part.pose), part.scale);
}

void Stage::clearParts(Slot slot) {
  Shown& object = shown[slot];
  if (object.hasActor) display.clearParts(slot);
  for (size_t index = 0; index < object.parts.size(); index++) {
    const Part& part = (*object.entry->model)[index];
    if (object.parts[index].batch) removeInstance(object.parts[index], batchKey(*object.entry, part));
    assets.release(*object.parts[index].mesh);
    palette.release(part.material);
  }
  object.parts = {};
}

// The batch's last instance takes the place of the one that goes.
void Stage::removeInstance(const ShownPart& gone, const std::string& key) {
  Batch& batch = *gone.batch;
  const Owner last = batch.owners.back();
  batch.owners.pop_back();
  if (gone.index < batch.owners.size()) {
    batch.owners[gone.index] = last;
    shown[last.slot].parts[last.part].index = gone.index;
    place(last);
  }
  if (!batch.owners.empty()) return display.removeLastInstance(batch.id);
  display.removeBatch(batch.id);
  batchesById.erase(batch.id);
  batches.erase(key);
}

void Stage::move(Slot slot) {
  // An entry that is not the shown one gets its pose when its turn comes.
  if (slot >= shown.size() || !shown[slot].entry || shown[slot].entry != scene.objects[slot].entry) return;
  Shown& object = shown[slot];
  object.pose = poseOf(slot);
  if (object.hasActor) return display.moveActor(slot, object.pose);
  for (uint32_t index = 0; index < object.parts.size(); index++) {
    if (object.parts[index].batch) place({slot, index});
  }
}

void Stage::place(const Owner& owner) {
  const Shown& object = shown[owner.slot];
  const Part& part = (*object.entry->model)[owner.part];
  const ShownPart& instance = object.parts[owner.part];
  display.moveInstance(instance.batch->id, instance.index, compose(object.pose, part.pose), part.scale);
}

} // namespace sceneshare
