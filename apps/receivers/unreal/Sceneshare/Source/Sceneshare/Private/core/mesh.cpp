#include "mesh.h"

#include "pose.h"
#include "wire.h"

namespace sceneshare {
namespace {

template <class Number> void readColumn(WireReader& reader, std::vector<Number>& column) {
  const std::string_view bytes = reader.bytes();
  if (bytes.size() % sizeof(Number) != 0) return reader.refuseField("ends within a number");
  column.resize(bytes.size() / sizeof(Number));
  if (!column.empty()) std::memcpy(column.data(), bytes.data(), bytes.size());
}

Vec3 vectorAt(const std::vector<float>& column, size_t vertex) {
  return {column[3 * vertex], column[3 * vertex + 1], column[3 * vertex + 2]};
}

} // namespace

Mesh readMesh(std::string_view bytes, std::string& fault) {
  Mesh mesh;
  WireReader reader(bytes, "Mesh", fault);
  while (reader.next()) {
    switch (reader.field()) {
      case 1: readColumn(reader, mesh.positions); break;
      case 2: readColumn(reader, mesh.normals); break;
      case 3: readColumn(reader, mesh.uvs); break;
      case 4: readColumn(reader, mesh.indices); break;
      case 5: readColumn(reader, mesh.tangents); break;
      case 6: readColumn(reader, mesh.colors); break;
      case 7: readColumn(reader, mesh.uvs1); break;
    }
  }
  const size_t vertices = mesh.vertexCount();
  const auto inspect = [&](const char* name, const std::vector<float>& column, size_t width, bool required) {
    if (column.size() != width * vertices && (required || !column.empty())) {
      reader.refuse(std::string("the ") + name + " do not fit its " + std::to_string(vertices) + " vertices");
    }
    for (const float number : column) {
      if (!isFinite(number)) return reader.refuse(std::string("the ") + name + " are not all finite");
    }
  };
  inspect("positions", mesh.positions, 3, true);
  inspect("normals", mesh.normals, 3, true);
  inspect("uvs", mesh.uvs, 2, false);
  inspect("tangents", mesh.tangents, 4, false);
  inspect("colors", mesh.colors, 4, false);
  inspect("uvs1", mesh.uvs1, 2, false);
  if (mesh.indices.size() % 3 != 0) reader.refuse("the indices end within a triangle");
  for (const uint32_t index : mesh.indices) {
    if (index >= vertices && reader.ok()) reader.refuse("index " + std::to_string(index) + " names no vertex");
  }
  return mesh;
}

std::vector<float> makeTangents(const Mesh& mesh) {
  std::vector<Vec3> alongU(mesh.vertexCount()), alongV(mesh.vertexCount());
  for (size_t first = 0; first < mesh.indices.size() && !mesh.uvs.empty(); first += 3) {
    const size_t a = mesh.indices[first], b = mesh.indices[first + 1], c = mesh.indices[first + 2];
    const Vec3 toB = minus(vectorAt(mesh.positions, b), vectorAt(mesh.positions, a));
    const Vec3 toC = minus(vectorAt(mesh.positions, c), vectorAt(mesh.positions, a));
    const double uB = mesh.uvs[2 * b] - mesh.uvs[2 * a], vB = mesh.uvs[2 * b + 1] - mesh.uvs[2 * a + 1];
    const double uC = mesh.uvs[2 * c] - mesh.uvs[2 * a], vC = mesh.uvs[2 * c + 1] - mesh.uvs[2 * a + 1];
    const double facing = uB * vC < uC * vB ? -1 : 1;
    for (const size_t corner : {a, b, c}) {
      alongU[corner] = plus(alongU[corner], times(minus(times(toB, vC), times(toC, vB)), facing));
      alongV[corner] = plus(alongV[corner], times(minus(times(toC, uB), times(toB, uC)), facing));
    }
  }
  std::vector<float> tangents;
  tangents.reserve(4 * mesh.vertexCount());
  for (size_t vertex = 0; vertex < mesh.vertexCount(); vertex++) {
    const Vec3 normal = vectorAt(mesh.normals, vertex);
    Vec3 tangent = minus(alongU[vertex], times(normal, dot(normal, alongU[vertex])));
    if (!normalize(tangent)) {
      tangent = cross(normal, std::abs(normal[0]) < 0.9 ? Vec3{1, 0, 0} : Vec3{0, 1, 0});
      normalize(tangent);
    }
    for (const double number : tangent) tangents.push_back(static_cast<float>(number));
    tangents.push_back(dot(cross(normal, tangent), alongV[vertex]) < 0 ? -1.0f : 1.0f);
  }
  return tangents;
}

} // namespace sceneshare
