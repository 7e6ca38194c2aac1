// The display's actors and instanced components.
#include "SceneshareDisplay.h"

#include "Components/InstancedStaticMeshComponent.h"
#include "Engine/CollisionProfile.h"
#include "Engine/StaticMesh.h"
#include "Engine/World.h"
#include "Materials/MaterialInstanceDynamic.h"
#include "SceneshareFixtures.h"

FSceneshareDisplay::FSceneshareDisplay(AActor& InOwner, bool bInCollision)
    : Frame(InOwner.GetActorTransform()), Owner(InOwner), bCollision(bInCollision) {
  Holder = Spawn(false);
  if (Holder.IsValid()) Holder->SetActorTransform(Frame);
}

void FSceneshareDisplay::Clear() {
  while (!Actors.empty()) removeActor(Actors.begin()->first);
  if (Holder.IsValid()) Holder->GetWorld()->DestroyActor(Holder.Get(), false, false);
}

// Actors are not attached to the owner, because the Outliner would then ignore their folders.
bool FSceneshareDisplay::FollowOwner() {
  if (Frame.Equals(Owner.GetActorTransform(), 0)) return false;
  Frame = Owner.GetActorTransform();
  if (Holder.IsValid()) Holder->SetActorTransform(Frame);
  return true;
}

std::optional<sceneshare::InstancePlace> FSceneshareDisplay::PlaceOf(const UPrimitiveComponent* Component,
                                                                     int32 Item) const {
  for (const auto& Batch : Batches) {
    if (Batch.second.Component.Get() == Component)
      return sceneshare::InstancePlace{Batch.first, static_cast<uint32_t>(Item)};
  }
  return std::nullopt;
}

FString FSceneshareDisplay::IdOf(const AActor* Actor) const {
  for (const auto& Shown : Actors) {
    if (Actor && Shown.second.Actor.Get() == Actor && !Shown.second.bOverlay) return Shown.second.Id;
  }
  return FString();
}

TArray<FString> FSceneshareDisplay::SelectedIds() const {
  TArray<FString> Ids;
  for (const auto& Shown : Actors) {
    if (Shown.second.Actor.IsValid() && Shown.second.Actor->IsSelected()) Ids.Add(Shown.second.Id);
  }
  Ids.Sort();
  return Ids;
}

void FSceneshareDisplay::putActor(FSlot Slot, const sceneshare::Entry& Entry, const sceneshare::Pose& Pose) {
  const bool bIsNew = Actors.count(Slot) == 0;
  FShownActor& Shown = Actors[Slot];
  Shown.Id = ToText(Entry.id);
  Shown.bOverlay = Entry.vessel != nullptr;
  if (bIsNew) Shown.Actor = Spawn(!Shown.bOverlay);
  if (!Shown.Actor.IsValid()) return;
  moveActor(Slot, Pose);
  FitActor(Shown.Actor.Get(), Entry, Owner.GetActorNameOrLabel());
}

void FSceneshareDisplay::moveActor(FSlot Slot, const sceneshare::Pose& Pose) {
  if (AActor* Actor = Actors[Slot].Actor.Get()) Actor->SetActorTransform(ToTransform(Pose) * Frame);
}

void FSceneshareDisplay::addPart(FSlot Slot, const sceneshare::Part& Part) {
  FShownActor& Shown = Actors[Slot];
  if (!Shown.Actor.IsValid()) return;
  const FString Name = ToSafeName(Part.name);
  UStaticMeshComponent* Component =
      AddSceneshareComponent<UStaticMeshComponent>(Shown.Actor.Get(), Name.IsEmpty() ? FString(TEXT("Part")) : Name);
  Component->SetRelativeTransform(ToTransform(Part.pose, Part.scale));
  Shown.Parts.push_back(Draw(Component, Part.mesh, Part.material, Shown.bOverlay));
}

void FSceneshareDisplay::clearParts(FSlot Slot) {
  for (const FDrawn& Part : Actors[Slot].Parts) Erase(Part);
  Actors[Slot].Parts.clear();
}

void FSceneshareDisplay::removeActor(FSlot Slot) {
  if (AActor* Actor = Actors[Slot].Actor.Get()) Actor->GetWorld()->DestroyActor(Actor, false, false);
  Actors.erase(Slot);
}

void FSceneshareDisplay::addBatch(FBatchId Batch, const std::string& Mesh, const std::string& Material, bool bOverlay) {
  if (!Holder.IsValid()) return;
  UInstancedStaticMeshComponent* Component =
      AddSceneshareComponent<UInstancedStaticMeshComponent>(Holder.Get(), TEXT("Instances"));
  // An instance that was dragged in the editor would part from its object without the service knowing.
  Component->bSelectable = false;
  Batches[Batch] = Draw(Component, Mesh, Material, bOverlay);
}

void FSceneshareDisplay::addInstance(FBatchId Batch, const sceneshare::Pose& Pose, const sceneshare::Vec3& Scale) {
  if (UInstancedStaticMeshComponent* Component = ComponentOf(Batch)) Component->AddInstance(ToTransform(Pose, Scale));
}

void FSceneshareDisplay::moveInstance(FBatchId Batch, uint32_t Index, const sceneshare::Pose& Pose,
                                      const sceneshare::Vec3& Scale) {
  UInstancedStaticMeshComponent* Component = ComponentOf(Batch);
  if (!Component) return;
  Component->UpdateInstanceTransform(static_cast<int32>(Index), ToTransform(Pose, Scale), /*bWorldSpace*/ false,
                                     /*bMarkRenderStateDirty*/ true, /*bTeleport*/ true);
}

void FSceneshareDisplay::removeLastInstance(FBatchId Batch) {
  if (UInstancedStaticMeshComponent* Component = ComponentOf(Batch))
    Component->RemoveInstance(Component->GetInstanceCount() - 1);
}

void FSceneshareDisplay::removeBatch(FBatchId Batch) {
  Erase(Batches[Batch]);
  Batches.erase(Batch);
}

AActor* FSceneshareDisplay::Spawn(bool bListed) const {
  FActorSpawnParameters Parameters;
  Parameters.ObjectFlags = RF_Transient | RF_DuplicateTransient;
#if WITH_EDITOR
  Parameters.bHideFromSceneOutliner = !bListed;
  Parameters.bCreateActorPackage = false;
#endif
  AActor* Actor = Owner.GetWorld()->SpawnActor<AActor>(Parameters);
  if (Actor) AddSceneshareComponent<USceneComponent>(Actor, TEXT("Root"))->RegisterComponent();
  return Actor;
}

FSceneshareDisplay::FDrawn FSceneshareDisplay::Draw(UStaticMeshComponent* Component, const std::string& Mesh,
                                                    const std::string& Material, bool bOverlay) {
  FPaint& Paint = Paints[Material];
  Paint.Users.Add(Component);
  Component->SetStaticMesh(Cast<UStaticMesh>(Assets[Mesh].Built.Get()));
  Component->SetMaterial(0, Paint.Instance.Get());
  Component->SetCollisionProfileName(bCollision && !bOverlay ? UCollisionProfile::BlockAll_ProfileName
                                                             : UCollisionProfile::NoCollision_ProfileName);
  Component->SetCastShadow(!bOverlay);
  if (bOverlay) Component->bSelectable = false;
  Component->RegisterComponent();
  return {Component, Material};
}

void FSceneshareDisplay::Erase(const FDrawn& Drawn) {
  if (!Drawn.Component.IsValid()) return;
  Paints[Drawn.Material].Users.Remove(Drawn.Component);
  Drawn.Component->DestroyComponent();
}

UInstancedStaticMeshComponent* FSceneshareDisplay::ComponentOf(FBatchId Batch) {
  return Cast<UInstancedStaticMeshComponent>(Batches[Batch].Component.Get());
}
