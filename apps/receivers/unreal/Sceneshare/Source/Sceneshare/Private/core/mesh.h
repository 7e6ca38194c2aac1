#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace sceneshare {

// The arrays of a mesh asset. Their lengths agree, every number is finite and every index is in range.
struct Mesh {
  std::vector<float> positions, normals, uvs, tangents, colors, uvs1;
  std::vector<uint32_t> indices;

  size_t vertexCount() const { return positions.size() / 3; }
};

// The result means nothing if `fault` has been set. Both functions may run on any thread.
Mesh readMesh(std::string_view bytes, std::string& fault);

// Tangents for a mesh that came without, since the engine's runtime build makes none.
// They follow the service's: xyz along rising u, and (normal × xyz) · w along rising v.
std::vector<float> makeTangents(const Mesh& mesh);

} // namespace sceneshare
