#include "shading.h"

#include <algorithm>

namespace sceneshare {

Shading shadingOf(const Material& material, const TextureKeys& textures) {
  const bool translucent = material.alphaMode == AlphaMode::Blend || material.transmission > 0;
  const bool masked = material.alphaMode == AlphaMode::Mask;
  Shading shading;
  shading.parent = std::string("M_Sceneshare_") +
                   (translucent ? "Translucent"
                    : masked    ? "Masked"
                                : "Opaque") +
                   (material.unlit ? "_Unlit" : "") + (material.doubleSided ? "_TwoSided" : "");

  // The engine's Specular of 1 reflects 8% head on.
  const double reflected = std::pow((material.ior - 1) / (std::abs(material.ior) + 1), 2);
  const Vec3 emissive = times(material.emissive, material.emissiveStrength);
  const Vec3& sheen = material.sheenColor;
  // White is not a flat normal, so the texture counts only once it is there.
  const double normalScale = textures[NormalChannel].empty() ? 0 : material.normalScale;
  shading.vectors = {
      {"BaseColor", material.baseColor},
      {"Surface", {material.metallic, material.roughness, std::min(reflected / 0.08, 1.0), 0}},
      {"Emissive", {emissive[0], emissive[1], emissive[2], 0}},
      {"Sheen", {sheen[0], sheen[1], sheen[2], 0}},
      {"Strengths", {normalScale, material.occlusionStrength, material.transmission, 0}},
      {"Coverage", {material.alphaMode == AlphaMode::Blend ? 1.0 : 0.0, masked ? material.alphaCutoff : -1, 0, 0}},
  };

  for (size_t channel = 0; channel < textures.size(); channel++) {
    const std::string name = channelNames[channel];
    const TextureSlot slot = material.slots[channel].value_or(TextureSlot());
    const double c = std::cos(slot.rotation), s = std::sin(slot.rotation);
    shading.textures.emplace_back(name + "Texture", textures[channel]);
    // The rows of the transform, to be multiplied by (u, v, 1), and then which UV set to take.
    shading.vectors.push_back(
        {name + "U", {c * slot.scale[0], s * slot.scale[1], slot.offset[0], slot.uvSet == 1 ? 1.0 : 0.0}});
    shading.vectors.push_back({name + "V", {-s * slot.scale[0], c * slot.scale[1], slot.offset[1], 0}});
  }
  return shading;
}

} // namespace sceneshare
