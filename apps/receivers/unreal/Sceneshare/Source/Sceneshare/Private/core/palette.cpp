#include "palette.h"

namespace sceneshare {

void Palette::showNextChange() {
  const std::string id = std::move(scene.changedMaterials.extract(scene.changedMaterials.begin()).value());
  if (scene.materials.count(id) > 0) return show(id);
  const auto found = shown.find(id);
  if (found == shown.end() || found->second.parts > 0) return;
  display.removeMaterial(id);
  for (Resource* texture : found->second.textures) assets.release(*texture);
  shown.erase(found);
}

void Palette::acquire(const std::string& id) {
  if (shown.count(id) == 0) show(id);
  shown[id].parts++;
}

void Palette::release(const std::string& id) {
  if (--shown[id].parts == 0 && scene.materials.count(id) == 0) scene.changedMaterials.insert(id);
}

// A material that the scene lacks shows as the default one.
void Palette::show(const std::string& id) {
  static const Material plain;
  const auto found = scene.materials.find(id);
  const Material& material = found == scene.materials.end() ? plain : *found->second;
  std::vector<Resource*> textures;
  TextureKeys keys;
  for (size_t channel = 0; channel < keys.size(); channel++) {
    const std::optional<TextureSlot>& slot = material.slots[channel];
    if (!slot) continue;
    const bool srgb = channel == BaseColorChannel || channel == EmissiveChannel;
    const Sampling sampling{srgb, slot->magFilter == Filter::Nearest, slot->mipmaps, slot->wrapU, slot->wrapV};
    Resource& texture = assets.acquire(slot->texture, sampling);
    textures.push_back(&texture);
    if (texture.state == Resource::State::Ready) {
      keys[channel] = texture.key;
    } else {
      texture.waitingMaterials.insert(id);
    }
  }
  display.putMaterial(id, material, keys);
  textures.swap(shown[id].textures);
  for (Resource* earlier : textures) assets.release(*earlier);
}

} // namespace sceneshare
