#pragma once

#include <string>

#include "MeshDescription.h"

class UStaticMesh;

struct FSceneshareMeshData {
  FMeshDescription Description;
  std::string Fault;
};

// On any thread.
TSharedPtr<FSceneshareMeshData> DescribeMesh(const std::string& Bytes);
// On the game thread. Collision can be cooked at run time only for a mesh whose outer is in a world.
UStaticMesh* BuildMesh(const FMeshDescription& Description, UObject* Outer, bool bCollision);
