#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace sceneshare {

// Four bytes to a pixel, with alpha last.
struct Image {
  size_t width = 0, height = 0;
  std::vector<uint8_t> pixels;
};

// The image and its halves, down to one pixel. The engine makes none for a texture that is created at run time.
// sRGB colours are averaged as light, so that a fine pattern keeps its brightness from afar.
std::vector<Image> makeMipmaps(Image image, bool srgb);

} // namespace sceneshare
