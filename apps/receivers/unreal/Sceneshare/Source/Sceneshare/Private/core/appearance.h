// appearance.proto, with its defaults.
#pragma once

#include <optional>
#include <string>

#include "pose.h"
#include "wire.h"

namespace sceneshare {

enum class AlphaMode { Opaque = 1, Mask, Blend };
enum class Wrap { Repeat = 1, Clamp, Mirror };
enum class Filter { Linear = 1, Nearest };
enum class LightType { Point = 1, Spot, Directional };
enum class CameraType { Perspective = 1, Orthographic };

struct TextureSlot {
  std::string texture;
  uint32_t uvSet = 0;
  Wrap wrapU = Wrap::Repeat, wrapV = Wrap::Repeat;
  Filter magFilter = Filter::Linear, minFilter = Filter::Linear;
  bool mipmaps = true;
  std::array<double, 2> offset{0, 0}, scale{1, 1};
  double rotation = 0;
};

// The texture slots of a material, in the order of their fields.
inline constexpr std::array<const char*, 6> channelNames{"BaseColor", "MetallicRoughness", "Normal",
                                                         "Occlusion", "Emissive",          "Transmission"};
enum Channel : size_t { BaseColorChannel = 0, NormalChannel = 2, EmissiveChannel = 4 };

struct Material {
  std::optional<std::string> name;
  std::array<double, 4> baseColor{1, 1, 1, 1};
  Vec3 emissive{0, 0, 0}, sheenColor{0, 0, 0};
  double metallic = 0, roughness = 0.5, emissiveStrength = 1, alphaCutoff = 0.5, transmission = 0, ior = 1.5;
  double normalScale = 1, occlusionStrength = 1, sheenRoughness = 0, clearcoat = 0, clearcoatRoughness = 0;
  AlphaMode alphaMode = AlphaMode::Opaque;
  bool doubleSided = false, unlit = false;
  std::array<std::optional<TextureSlot>, channelNames.size()> slots;
};

struct Light {
  LightType type = LightType::Point;
  Vec3 color{1, 1, 1}, direction{0, 0, -1};
  double intensity = 1, innerConeAngle = 0, outerConeAngle = 0.7853981633974483;
  std::optional<double> range;
};

struct Camera {
  CameraType type = CameraType::Perspective;
  double yfov = 0.8, height = 1000, nearPlane = 10;
  std::optional<double> aspect, farPlane;
  Vec3 forward{0, -1, 0}, up{0, 0, 1};
};

Material readMaterial(WireReader reader);
Light readLight(WireReader reader);
Camera readCamera(WireReader reader);

// Reads a field that names an asset. Only 64 lower-case hex digits pass, so the result is safe as a file name.
std::string readHash(WireReader& reader);

// Fills an array from a repeated field, which may come in pieces. No numbers at all leave the array as it is.
template <size_t Size> class Numbers {
public:
  explicit Numbers(std::array<double, Size>& destination) : into(destination) {}

  void read(WireReader& reader) {
    reader.eachReal([this](double number) {
      if (count < Size) into[count] = number;
      count++;
    });
  }
  bool given() const { return count > 0; }
  void finish(WireReader& reader, const char* name) const {
    if (count == 0 || count == Size) return;
    reader.refuse(std::string(name) + " has " + std::to_string(count) + " numbers, not " + std::to_string(Size));
  }
  void finishAsUnit(WireReader& reader, const char* name) const {
    finish(reader, name);
    if (!normalize(into)) reader.refuse(std::string(name) + " has no length");
  }

private:
  std::array<double, Size>& into;
  size_t count = 0;
};

} // namespace sceneshare
