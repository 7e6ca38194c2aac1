#pragma once

#include "core/stage.h"

#include "Async/Future.h"
#include "Components/InstancedStaticMeshComponent.h"
#include "CoreMinimal.h"
#include "GameFramework/Actor.h"
#include "Materials/MaterialInstanceDynamic.h"
#include "UObject/StrongObjectPtr.h"
#include "UObject/WeakObjectPtrTemplates.h"

struct FSceneshareMeshData;
struct FSceneshareTextureData;

// Carries out the core's orders in a world. A user may delete any actor or component, so those are held weakly.
// The engine's maps ignore the case of a string key, which is why the core's ids are kept in standard ones.
class FSceneshareDisplay final : public sceneshare::Display {
public:
  using FSlot = sceneshare::Slot;
  using FBatchId = sceneshare::BatchId;

  FSceneshareDisplay(AActor& InOwner, bool bInCollision);

  // Destroys the actors. A world that is ending does that by itself.
  void Clear();
  // Follows the owner. True if it has moved, when every pose has to be given again.
  bool FollowOwner();
  // The transform of the owner, which the scene is relative to.
  FTransform Frame;
  // Why materials cannot be shown, if they cannot.
  FString Warning;

  std::optional<sceneshare::InstancePlace> PlaceOf(const UPrimitiveComponent* Component, int32 Item) const;
  // The id of the object that this actor stands for, or nothing.
  FString IdOf(const AActor* Actor) const;
  TArray<FString> SelectedIds() const;

  virtual bool makeMesh(const std::string& Key, const sceneshare::Bytes& Bytes, std::string& Fault) override;
  virtual bool makeTexture(const std::string& Key, const sceneshare::Bytes& Bytes, const sceneshare::Sampling& Sampling,
                           std::string& Fault) override;
  virtual void release(const std::string& Key) override;
  virtual void putMaterial(const std::string& Id, const sceneshare::Material& Material,
                           const sceneshare::TextureKeys& Textures) override;
  virtual void removeMaterial(const std::string& Id) override;
  virtual void putActor(FSlot Slot, const sceneshare::Entry& Entry, const sceneshare::Pose& Pose) override;
  virtual void moveActor(FSlot Slot, const sceneshare::Pose& Pose) override;
  virtual void addPart(FSlot Slot, const sceneshare::Part& Part) override;
  virtual void clearParts(FSlot Slot) override;
  virtual void removeActor(FSlot Slot) override;
  virtual void addBatch(FBatchId Batch, const std::string& Mesh, const std::string& Material, bool bOverlay) override;
  virtual void addInstance(FBatchId Batch, const sceneshare::Pose& Pose, const sceneshare::Vec3& Scale) override;
  virtual void moveInstance(FBatchId Batch, uint32_t Index, const sceneshare::Pose& Pose,
                            const sceneshare::Vec3& Scale) override;
  virtual void removeLastInstance(FBatchId Batch) override;
  virtual void removeBatch(FBatchId Batch) override;

private:
  struct FAsset {
    TFuture<TSharedPtr<FSceneshareMeshData>> Mesh;
    TFuture<TSharedPtr<FSceneshareTextureData>> Texture;
    TStrongObjectPtr<UObject> Built;
  };
  struct FPaint {
    TStrongObjectPtr<UMaterialInstanceDynamic> Instance;
    TSet<TWeakObjectPtr<UStaticMeshComponent>> Users;
  };
  struct FDrawn {
    TWeakObjectPtr<UStaticMeshComponent> Component;
    std::string Material;
  };
  struct FShownActor {
    TWeakObjectPtr<AActor> Actor;
    FString Id;
    bool bOverlay = false;
    std::vector<FDrawn> Parts;
  };

  AActor* Spawn(bool bListed) const;
  FDrawn Draw(UStaticMeshComponent* Component, const std::string& Mesh, const std::string& Material, bool bOverlay);
  void Erase(const FDrawn& Drawn);
  UInstancedStaticMeshComponent* ComponentOf(FBatchId Batch);

  AActor& Owner;
  bool bCollision;
  // Holds the instanced components, which on the owner would be rebuilt whenever one of its properties is edited.
  TWeakObjectPtr<AActor> Holder;
  std::unordered_map<std::string, FAsset> Assets;
  std::unordered_map<std::string, FPaint> Paints;
  std::unordered_map<FSlot, FShownActor> Actors;
  std::unordered_map<FBatchId, FDrawn> Batches;
};
