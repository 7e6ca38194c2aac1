#pragma once

#include "core/receiver.h"

#include "SceneshareDisplay.h"
#include "SceneshareSocket.h"

// What exists from Connect to Disconnect.
struct FSceneshareLink {
  FSceneshareLink(AActor& Owner, const sceneshare::Settings& Settings, bool bCollision)
      : Display(Owner, bCollision), Receiver(Settings, Socket, Display), Layers(Settings.layers),
        bChoosesOrigin(!Settings.origin) {}

  FSceneshareSocket Socket;
  FSceneshareDisplay Display;
  sceneshare::Receiver Receiver;

  // What the actor last passed on, to notice changes by.
  std::string Layers;
  TArray<FString> EditorSelection;
  std::optional<uint64_t> ShownRevision;
  bool bChoosesOrigin;
};
