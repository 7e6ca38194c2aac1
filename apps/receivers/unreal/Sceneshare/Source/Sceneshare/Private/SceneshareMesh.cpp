#include "SceneshareMesh.h"

#include "core/mesh.h"

#include "Engine/StaticMesh.h"
#include "MaterialDomain.h"
#include "Materials/Material.h"
#include "PhysicsEngine/BodySetup.h"
#include "StaticMeshAttributes.h"

namespace {

const TCHAR* const SurfaceSlot = TEXT("Surface");

} // namespace

TSharedPtr<FSceneshareMeshData> DescribeMesh(const std::string& Bytes) {
  const TSharedPtr<FSceneshareMeshData> Data = MakeShared<FSceneshareMeshData>();
  sceneshare::Mesh Mesh = sceneshare::readMesh(Bytes, Data->Fault);
  if (!Data->Fault.empty()) return Data;
  if (Mesh.tangents.empty()) Mesh.tangents = sceneshare::makeTangents(Mesh);

  FMeshDescription& Description = Data->Description;
  FStaticMeshAttributes Attributes(Description);
  Attributes.Register();
  const int32 VertexCount = static_cast<int32>(Mesh.vertexCount());
  Description.ReserveNewVertices(VertexCount);
  Description.ReserveNewVertexInstances(VertexCount);
  Description.ReserveNewTriangles(static_cast<int32>(Mesh.indices.size() / 3));

  auto Positions = Attributes.GetVertexPositions();
  auto Normals = Attributes.GetVertexInstanceNormals();
  auto Tangents = Attributes.GetVertexInstanceTangents();
  auto Signs = Attributes.GetVertexInstanceBinormalSigns();
  auto Colors = Attributes.GetVertexInstanceColors();
  auto UVs = Attributes.GetVertexInstanceUVs();
  UVs.SetNumChannels(Mesh.uvs1.empty() ? 1 : 2);
  // A new description numbers its vertices and their instances from 0, so the mesh's indices name both.
  for (size_t At = 0; At < Mesh.vertexCount(); ++At) {
    const FVertexID Vertex = Description.CreateVertex();
    const FVertexInstanceID Corner = Description.CreateVertexInstance(Vertex);
    Positions[Vertex] = FVector3f(Mesh.positions[3 * At], Mesh.positions[3 * At + 1], Mesh.positions[3 * At + 2]);
    Normals[Corner] = FVector3f(Mesh.normals[3 * At], Mesh.normals[3 * At + 1], Mesh.normals[3 * At + 2]);
    Tangents[Corner] = FVector3f(Mesh.tangents[4 * At], Mesh.tangents[4 * At + 1], Mesh.tangents[4 * At + 2]);
    Signs[Corner] = Mesh.tangents[4 * At + 3];
    if (!Mesh.uvs.empty()) UVs.Set(Corner, 0, FVector2f(Mesh.uvs[2 * At], Mesh.uvs[2 * At + 1]));
    if (!Mesh.uvs1.empty()) UVs.Set(Corner, 1, FVector2f(Mesh.uvs1[2 * At], Mesh.uvs1[2 * At + 1]));
    if (Mesh.colors.empty()) continue;
    const float* Color = &Mesh.colors[4 * At];
    Colors[Corner] = FVector4f(Color[0], Color[1], Color[2], Color[3]);
  }

  const FPolygonGroupID Group = Description.CreatePolygonGroup();
  Attributes.GetPolygonGroupMaterialSlotNames()[Group] = FName(SurfaceSlot);
  for (size_t At = 0; At < Mesh.indices.size(); At += 3) {
    const auto CornerAt = [&](size_t Step) { return FVertexInstanceID(static_cast<int32>(Mesh.indices[At + Step])); };
    const FVertexInstanceID Corners[3] = {CornerAt(0), CornerAt(1), CornerAt(2)};
    // The description asserts that an edge has two different ends.
    if (Corners[0] == Corners[1] || Corners[1] == Corners[2] || Corners[0] == Corners[2]) continue;
    Description.CreateTriangle(Group, MakeArrayView(Corners, 3));
  }
  if (Description.Triangles().Num() == 0) Data->Fault = "it has no triangle with three corners";
  return Data;
}

UStaticMesh* BuildMesh(const FMeshDescription& Description, UObject* Outer, bool bCollision) {
  UStaticMesh* Mesh = NewObject<UStaticMesh>(Outer, NAME_None, RF_Transient);
  Mesh->NeverStream = true;
  Mesh->bAllowCPUAccess = bCollision;
  FStaticMaterial Surface(UMaterial::GetDefaultMaterial(MD_Surface), FName(SurfaceSlot));
  Surface.UVChannelData.bInitialized = true;
  Mesh->GetStaticMaterials().Add(Surface);

  UStaticMesh::FBuildMeshDescriptionsParams Params;
  Params.bFastBuild = true;
  Params.bCommitMeshDescription = false;
  Params.bMarkPackageDirty = false;
  Params.bAllowCpuAccess = bCollision;
  // Half floats would smear the tiled UVs of a floor.
  Params.PerLODOverrides.AddDefaulted_GetRef().bUseFullPrecisionUVs = true;
  if (!Mesh->BuildFromMeshDescriptions(TArray<const FMeshDescription*>{&Description}, Params)) return nullptr;

  if (bCollision) {
    Mesh->CreateBodySetup();
    UBodySetup* Body = Mesh->GetBodySetup();
    Body->CollisionTraceFlag = CTF_UseComplexAsSimple;
    Body->InvalidatePhysicsData();
    Body->CreatePhysicsMeshes();
  }
  return Mesh;
}
