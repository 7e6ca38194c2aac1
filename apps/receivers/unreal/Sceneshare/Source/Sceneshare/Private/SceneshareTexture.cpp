#include "SceneshareTexture.h"

#include "Engine/Texture2D.h"
#include "IImageWrapper.h"
#include "IImageWrapperModule.h"
#include "TextureResource.h"
#include "UObject/Package.h"

namespace {

constexpr int64 LargestSide = 16384;

TextureAddress ToAddress(sceneshare::Wrap Wrap) {
  return Wrap == sceneshare::Wrap::Clamp ? TA_Clamp : Wrap == sceneshare::Wrap::Mirror ? TA_Mirror : TA_Wrap;
}

} // namespace

TSharedPtr<FSceneshareTextureData> DecodeTexture(IImageWrapperModule& Decoders, const std::string& Bytes,
                                                 const sceneshare::Sampling& Sampling) {
  const TSharedPtr<FSceneshareTextureData> Data = MakeShared<FSceneshareTextureData>();
  const int64 Size = static_cast<int64>(Bytes.size());
  const EImageFormat Format = Decoders.DetectImageFormat(Bytes.data(), Size);
  if (Format != EImageFormat::PNG && Format != EImageFormat::JPEG) {
    Data->Fault = "it is neither PNG nor JPEG, and Unreal does not read WebP";
    return Data;
  }
  const TSharedPtr<IImageWrapper> Decoder = Decoders.CreateImageWrapper(Format);
  const bool bHasHeader = Decoder && Decoder->SetCompressed(Bytes.data(), Size);
  const int64 Width = bHasHeader ? Decoder->GetWidth() : 0, Height = bHasHeader ? Decoder->GetHeight() : 0;
  TArray64<uint8> Pixels;
  if (Width > LargestSide || Height > LargestSide) {
    Data->Fault = "it is over 16384 pixels on a side";
  } else if (Width < 1 || Height < 1 || !Decoder->GetRaw(ERGBFormat::BGRA, 8, Pixels) ||
             Pixels.Num() != 4 * Width * Height) {
    Data->Fault = "its pixels cannot be decoded";
  } else {
    sceneshare::Image Image{static_cast<size_t>(Width), static_cast<size_t>(Height), {}};
    Image.pixels.assign(Pixels.GetData(), Pixels.GetData() + Pixels.Num());
    if (Sampling.mipmaps) {
      Data->Levels = sceneshare::makeMipmaps(std::move(Image), Sampling.srgb);
    } else {
      Data->Levels.push_back(std::move(Image));
    }
  }
  return Data;
}

UTexture2D* BuildTexture(const std::vector<sceneshare::Image>& Levels, const sceneshare::Sampling& Sampling) {
  FTexturePlatformData* Platform = new FTexturePlatformData();
  Platform->SizeX = static_cast<int32>(Levels[0].width);
  Platform->SizeY = static_cast<int32>(Levels[0].height);
  Platform->PixelFormat = PF_B8G8R8A8;
  for (const sceneshare::Image& Level : Levels) {
    FTexture2DMipMap* Mip = new FTexture2DMipMap();
    Platform->Mips.Add(Mip);
    Mip->SizeX = static_cast<uint16>(Level.width);
    Mip->SizeY = static_cast<uint16>(Level.height);
    Mip->BulkData.Lock(LOCK_READ_WRITE);
    FMemory::Memcpy(Mip->BulkData.Realloc(static_cast<int64>(Level.pixels.size())), Level.pixels.data(),
                    Level.pixels.size());
    Mip->BulkData.Unlock();
  }

  UTexture2D* Texture = NewObject<UTexture2D>(GetTransientPackage(), NAME_None, RF_Transient);
  Texture->SetPlatformData(Platform);
  Texture->NeverStream = true;
  Texture->SRGB = Sampling.srgb;
  Texture->Filter = Sampling.nearest ? TF_Nearest : TF_Default;
  Texture->AddressX = ToAddress(Sampling.wrapU);
  Texture->AddressY = ToAddress(Sampling.wrapV);
  Texture->UpdateResource();
  return Texture;
}
