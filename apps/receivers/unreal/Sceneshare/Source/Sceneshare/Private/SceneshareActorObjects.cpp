// The actor's functions on the objects of the scene.
#include "SceneshareActor.h"

#include "Components/PrimitiveComponent.h"
#include "SceneshareLink.h"
#include "SceneshareValues.h"

using EPropKind = sceneshare::PropValue::Kind;

TArray<FString> ASceneshareActor::GetObjectIds() const {
  TArray<FString> Ids;
  if (!Link) return Ids;
  for (const sceneshare::SceneObject& Object : Link->Receiver.scene.objects) {
    if (Object.entry && !Object.entry->vessel) Ids.Add(ToText(Object.entry->id));
  }
  return Ids;
}

bool ASceneshareActor::FindObjectById(const FString& Id, FSceneshareObject& Object, FTransform& WorldTransform) const {
  if (!Link) return false;
  const std::optional<sceneshare::Slot> Slot = Link->Receiver.scene.find(ToUtf8(Id));
  if (!Slot) return false;
  Object = ToObject(*Link->Receiver.scene.objects[*Slot].entry);
  WorldTransform = ToTransform(Link->Receiver.stage.poseOf(*Slot)) * Link->Display.Frame;
  return true;
}

FString ASceneshareActor::GetHitObjectId(UPrimitiveComponent* Component, int32 Item) const {
  if (!Link || !Component) return FString();
  const std::optional<sceneshare::InstancePlace> Place = Link->Display.PlaceOf(Component, Item);
  if (!Place) return Link->Display.IdOf(Component->GetOwner());
  const std::optional<sceneshare::Slot> Slot = Link->Receiver.stage.ownerOf(*Place);
  return Slot ? ToText(Link->Receiver.scene.objects[*Slot].entry->id) : FString();
}

TArray<FSceneshareProp> ASceneshareActor::GetSpaceProps() const {
  return ToProps(Link ? Link->Receiver.scene.props.get() : nullptr);
}

void ASceneshareActor::SelectObjects(const TArray<FString>& Ids) {
  std::vector<std::string> Selection;
  for (const FString& Id : Ids) Selection.push_back(ToUtf8(Id));
  if (Link) Link->Receiver.requests.select(std::move(Selection));
}

void ASceneshareActor::MoveObject(const FString& Id, const FTransform& WorldTransform) {
  if (Link) Link->Receiver.move(ToUtf8(Id), ToPose(WorldTransform.GetRelativeTransform(Link->Display.Frame)));
}

void ASceneshareActor::SetTextProp(const FString& Id, const FString& Key, const FString& Value) {
  if (Link) Link->Receiver.requests.setProp(ToUtf8(Id), ToUtf8(Key), {EPropKind::Text, 0, ToUtf8(Value)});
}

void ASceneshareActor::SetNumberProp(const FString& Id, const FString& Key, double Value) {
  if (Link) Link->Receiver.requests.setProp(ToUtf8(Id), ToUtf8(Key), {EPropKind::Number, Value, {}});
}

void ASceneshareActor::SetBooleanProp(const FString& Id, const FString& Key, bool bValue) {
  if (Link) Link->Receiver.requests.setProp(ToUtf8(Id), ToUtf8(Key), {EPropKind::Boolean, bValue ? 1.0 : 0.0, {}});
}
