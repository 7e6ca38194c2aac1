// What an object's actor has besides its meshes.
#pragma once

#include "SceneshareValues.h"

#include "Components/SceneComponent.h"
#include "GameFramework/Actor.h"

// A component that is never saved or copied. It is the actor's root if there is none yet. The caller registers it.
template <class TComponent> TComponent* AddSceneshareComponent(AActor* Actor, const FString& Name) {
  const FName BaseName(*Name.Replace(TEXT(" "), TEXT("_")));
  TComponent* Component = NewObject<TComponent>(Actor, MakeUniqueObjectName(Actor, TComponent::StaticClass(), BaseName),
                                                RF_Transient | RF_DuplicateTransient | RF_TextExportTransient);
  Component->SetMobility(EComponentMobility::Movable);
  if (USceneComponent* Root = Actor->GetRootComponent()) {
    Component->SetupAttachment(Root);
  } else {
    Actor->SetRootComponent(Component);
  }
  Actor->AddInstanceComponent(Component);
  return Component;
}

// Gives the actor the entry's name, folder, metadata, light, camera and tags, in place of any that it had.
void FitActor(AActor* Actor, const sceneshare::Entry& Entry, const FString& RootFolder);
