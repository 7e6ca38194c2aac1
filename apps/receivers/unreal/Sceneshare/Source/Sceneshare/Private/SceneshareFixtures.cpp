#include "SceneshareFixtures.h"

#include "Camera/CameraComponent.h"
#include "Components/DirectionalLightComponent.h"
#include "Components/PointLightComponent.h"
#include "Components/SpotLightComponent.h"
#include "Components/StaticMeshComponent.h"
#include "Components/TextRenderComponent.h"
#include "Engine/StaticMesh.h"

namespace {

const TCHAR* const FixtureTag = TEXT("SceneshareFixture");

template <class TComponent> TComponent* AddFixture(AActor* Actor, const TCHAR* Name) {
  TComponent* Component = AddSceneshareComponent<TComponent>(Actor, Name);
  Component->ComponentTags.Add(FName(FixtureTag));
  return Component;
}

float ToDegrees(double Radians) { return static_cast<float>(FMath::RadiansToDegrees(Radians)); }

void AddLight(AActor* Actor, const sceneshare::Light& Light) {
  ULightComponent* Component = nullptr;
  if (Light.type == sceneshare::LightType::Directional) {
    Component = AddFixture<UDirectionalLightComponent>(Actor, TEXT("Light"));
  } else {
    UPointLightComponent* Local = nullptr;
    if (Light.type == sceneshare::LightType::Spot) {
      USpotLightComponent* Spot = AddFixture<USpotLightComponent>(Actor, TEXT("Light"));
      Spot->SetInnerConeAngle(ToDegrees(Light.innerConeAngle));
      Spot->SetOuterConeAngle(ToDegrees(Light.outerConeAngle));
      Local = Spot;
    } else {
      Local = AddFixture<UPointLightComponent>(Actor, TEXT("Light"));
    }
    Local->SetIntensityUnits(ELightUnits::Candelas);
    // The engine needs an end, so an endless light gets one where it has faded to a tenth of a lux.
    Local->SetAttenuationRadius(
        static_cast<float>(Light.range.value_or(100 * FMath::Sqrt(10 * FMath::Abs(Light.intensity)))));
    Component = Local;
  }
  Component->SetIntensity(static_cast<float>(Light.intensity));
  Component->SetLightColor(FLinearColor(ToVector(Light.color)));
  Component->SetRelativeRotation(FRotationMatrix::MakeFromX(ToVector(Light.direction)).ToQuat());
  Component->RegisterComponent();
}

// The engine measures a view across, and the wire from top to bottom.
void AddCamera(AActor* Actor, const sceneshare::Camera& Camera) {
  const double Aspect = Camera.aspect.value_or(16.0 / 9);
  UCameraComponent* Component = AddFixture<UCameraComponent>(Actor, TEXT("Camera"));
  Component->SetAspectRatio(static_cast<float>(Aspect));
  Component->SetConstraintAspectRatio(Camera.aspect.has_value());
  Component->SetFieldOfView(ToDegrees(2 * FMath::Atan(Aspect * FMath::Tan(Camera.yfov / 2))));
  if (Camera.type == sceneshare::CameraType::Orthographic) {
    Component->SetProjectionMode(ECameraProjectionMode::Orthographic);
    Component->SetOrthoWidth(static_cast<float>(Aspect * Camera.height));
    Component->SetAutoCalculateOrthoPlanes(false);
    Component->SetOrthoNearClipPlane(static_cast<float>(Camera.nearPlane));
    if (Camera.farPlane) Component->SetOrthoFarClipPlane(static_cast<float>(*Camera.farPlane));
  }
  Component->SetRelativeRotation(FRotationMatrix::MakeFromXZ(ToVector(Camera.forward), ToVector(Camera.up)).ToQuat());
  Component->RegisterComponent();
}

void AddTag(AActor* Actor, const sceneshare::Tag& Tag) {
  const FTransform Pose = ToTransform(Tag.pose);
  UTextRenderComponent* Label = AddFixture<UTextRenderComponent>(Actor, TEXT("Tag"));
  // The component takes <br> for a line break. Users' text is not markup, so a space goes into it.
  Label->SetText(
      FText::AsCultureInvariant(ToText(Tag.text).Replace(TEXT("<br>"), TEXT("<br >"), ESearchCase::CaseSensitive)));
  Label->SetWorldSize(10);
  Label->SetHorizontalAlignment(EHTA_Center);
  Label->SetCastShadow(false);
  // The component's text runs along its -Y, and a tag's along +X.
  Label->SetRelativeTransform(FTransform(FRotator(0, 90, 0)) * Pose);
  Label->RegisterComponent();
  if (!Tag.leader) return;

  // The engine's cube is 100 cm on a side, around its centre.
  const FVector Span = ToVector(*Tag.leader) - Pose.GetLocation();
  UStaticMeshComponent* Line = AddFixture<UStaticMeshComponent>(Actor, TEXT("Leader"));
  Line->SetStaticMesh(LoadObject<UStaticMesh>(nullptr, TEXT("/Engine/BasicShapes/Cube.Cube")));
  Line->SetCollisionEnabled(ECollisionEnabled::NoCollision);
  Line->SetCastShadow(false);
  Line->SetRelativeTransform(
      FTransform(Span.ToOrientationQuat(), Pose.GetLocation() + Span / 2, FVector(Span.Size(), 0.4, 0.4) / 100));
  Line->RegisterComponent();
}

} // namespace

void FitActor(AActor* Actor, const sceneshare::Entry& Entry, const FString& RootFolder) {
#if WITH_EDITOR
  FString Folder = RootFolder;
  for (const std::string& Name : Entry.path) Folder /= ToSafeName(Name);
  Actor->SetFolderPath(FName(*Folder.Left(NAME_SIZE - 1)));
  Actor->SetActorLabel(ToText(Entry.name.empty() ? Entry.objectId : Entry.name).Left(200), false);
  Actor->SetPivotOffset(ToVector(Entry.pivotPoint));
#endif
  Actor->Tags.Reset();
  for (const std::string& Layer : Entry.layers) Actor->Tags.Add(FName(*ToText(Layer).Left(NAME_SIZE - 1)));
  // This replaces the earlier one of its class.
  USceneshareUserData* Data = NewObject<USceneshareUserData>(Actor->GetRootComponent(), NAME_None, RF_Transient);
  Data->Object = ToObject(Entry);
  Actor->GetRootComponent()->AddAssetUserData(Data);

  for (UActorComponent* Earlier : Actor->GetComponentsByTag(USceneComponent::StaticClass(), FName(FixtureTag))) {
    Earlier->DestroyComponent();
  }
  if (Entry.light) AddLight(Actor, *Entry.light);
  if (Entry.camera) AddCamera(Actor, *Entry.camera);
  for (const sceneshare::Tag& Tag : Entry.tags) AddTag(Actor, Tag);
}
