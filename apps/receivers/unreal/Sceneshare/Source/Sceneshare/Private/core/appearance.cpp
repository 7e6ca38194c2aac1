#include "appearance.h"

#include "sha256.h"

namespace sceneshare {
namespace {

// A value from a later version reads as the first, which is the default.
template <class Enum> Enum readEnum(WireReader& reader, Enum last) {
  const uint64_t value = reader.uint64();
  return static_cast<Enum>(value >= 1 && value <= static_cast<uint64_t>(last) ? value : 1);
}

TextureSlot readSlot(WireReader reader) {
  TextureSlot slot;
  Numbers<2> offset(slot.offset), scale(slot.scale);
  while (reader.next()) {
    switch (reader.field()) {
      case 1: slot.texture = readHash(reader); break;
      case 2: slot.uvSet = reader.uint32(); break;
      case 3: slot.wrapU = readEnum(reader, Wrap::Mirror); break;
      case 4: slot.wrapV = readEnum(reader, Wrap::Mirror); break;
      case 5: slot.magFilter = readEnum(reader, Filter::Nearest); break;
      case 6: slot.minFilter = readEnum(reader, Filter::Nearest); break;
      case 7: slot.mipmaps = reader.boolean(); break;
      case 8: offset.read(reader); break;
      case 9: slot.rotation = reader.real(); break;
      case 10: scale.read(reader); break;
    }
  }
  offset.finish(reader, "offset");
  scale.finish(reader, "scale");
  if (slot.texture.empty()) reader.refuse("it names no texture");
  return slot;
}

} // namespace

std::string readHash(WireReader& reader) {
  std::string hash = reader.text();
  if (!isHash(hash)) reader.refuseField("is not a SHA-256 hash");
  return hash;
}

Material readMaterial(WireReader reader) {
  constexpr uint32_t firstSlot = 32;
  Material material;
  Numbers<4> baseColor(material.baseColor);
  Numbers<3> emissive(material.emissive), sheenColor(material.sheenColor);
  while (reader.next()) {
    switch (reader.field()) {
      case 1: material.name = reader.text(); break;
      case 2: baseColor.read(reader); break;
      case 3: material.metallic = reader.real(); break;
      case 4: material.roughness = reader.real(); break;
      case 5: emissive.read(reader); break;
      case 6: material.emissiveStrength = reader.real(); break;
      case 7: material.alphaMode = readEnum(reader, AlphaMode::Blend); break;
      case 8: material.alphaCutoff = reader.real(); break;
      case 9: material.doubleSided = reader.boolean(); break;
      case 10: material.transmission = reader.real(); break;
      case 11: material.ior = reader.real(); break;
      case 12: material.unlit = reader.boolean(); break;
      case 13: material.normalScale = reader.real(); break;
      case 14: material.occlusionStrength = reader.real(); break;
      case 15: sheenColor.read(reader); break;
      case 16: material.sheenRoughness = reader.real(); break;
      case 17: material.clearcoat = reader.real(); break;
      case 18: material.clearcoatRoughness = reader.real(); break;
      default:
        if (reader.field() >= firstSlot && reader.field() < firstSlot + material.slots.size()) {
          material.slots[reader.field() - firstSlot] = readSlot(reader.message("TextureSlot"));
        }
    }
  }
  baseColor.finish(reader, "base_color");
  emissive.finish(reader, "emissive");
  sheenColor.finish(reader, "sheen_color");
  return material;
}

Light readLight(WireReader reader) {
  Light light;
  Numbers<3> color(light.color), direction(light.direction);
  while (reader.next()) {
    switch (reader.field()) {
      case 1: light.type = readEnum(reader, LightType::Directional); break;
      case 2: color.read(reader); break;
      case 3: light.intensity = reader.real(); break;
      case 4: light.range = reader.real(); break;
      case 5: light.innerConeAngle = reader.real(); break;
      case 6: light.outerConeAngle = reader.real(); break;
      case 7: direction.read(reader); break;
    }
  }
  color.finish(reader, "color");
  direction.finishAsUnit(reader, "direction");
  return light;
}

Camera readCamera(WireReader reader) {
  Camera camera;
  Numbers<3> forward(camera.forward), up(camera.up);
  while (reader.next()) {
    switch (reader.field()) {
      case 1: camera.type = readEnum(reader, CameraType::Orthographic); break;
      case 2: camera.yfov = reader.real(); break;
      case 3: camera.height = reader.real(); break;
      case 4: camera.aspect = reader.real(); break;
      case 5: camera.nearPlane = reader.real(); break;
      case 6: camera.farPlane = reader.real(); break;
      case 7: forward.read(reader); break;
      case 8: up.read(reader); break;
    }
  }
  forward.finishAsUnit(reader, "forward");
  up.finishAsUnit(reader, "up");
  return camera;
}

} // namespace sceneshare
