#pragma once

#include "core/display.h"
#include "core/mipmaps.h"

#include "CoreMinimal.h"

class IImageWrapperModule;
class UTexture2D;

struct FSceneshareTextureData {
  // Blue, green, red, alpha.
  std::vector<sceneshare::Image> Levels;
  std::string Fault;
};

// On any thread. The module has to be loaded on the game thread.
TSharedPtr<FSceneshareTextureData> DecodeTexture(IImageWrapperModule& Decoders, const std::string& Bytes,
                                                 const sceneshare::Sampling& Sampling);
// On the game thread.
UTexture2D* BuildTexture(const std::vector<sceneshare::Image>& Levels, const sceneshare::Sampling& Sampling);
