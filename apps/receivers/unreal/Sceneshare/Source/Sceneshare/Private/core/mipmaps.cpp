#include "mipmaps.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace sceneshare {
namespace {

// The light of each byte, rising.
using Curve = std::array<double, 256>;

Curve curveOf(bool srgb) {
  Curve curve;
  for (size_t byte = 0; byte < curve.size(); byte++) {
    const double level = static_cast<double>(byte) / 255;
    curve[byte] = !srgb ? level : level <= 0.04045 ? level / 12.92 : std::pow((level + 0.055) / 1.055, 2.4);
  }
  return curve;
}

uint8_t nearestByte(const Curve& curve, double light) {
  const auto above = std::lower_bound(curve.begin() + 1, curve.end() - 1, light);
  return static_cast<uint8_t>(above - curve.begin() - (light - above[-1] < *above - light ? 1 : 0));
}

Image halve(const Image& image, const Curve& colour, const Curve& alpha) {
  Image half{std::max<size_t>(image.width / 2, 1), std::max<size_t>(image.height / 2, 1), {}};
  half.pixels.reserve(4 * half.width * half.height);
  for (size_t y = 0; y < half.height; y++) {
    for (size_t x = 0; x < half.width; x++) {
      for (size_t channel = 0; channel < 4; channel++) {
        const Curve& curve = channel == 3 ? alpha : colour;
        double sum = 0;
        for (const size_t row : {2 * y, std::min(2 * y + 1, image.height - 1)}) {
          for (const size_t column : {2 * x, std::min(2 * x + 1, image.width - 1)}) {
            sum += curve[image.pixels[4 * (row * image.width + column) + channel]];
          }
        }
        half.pixels.push_back(nearestByte(curve, sum / 4));
      }
    }
  }
  return half;
}

} // namespace

std::vector<Image> makeMipmaps(Image image, bool srgb) {
  const Curve colour = curveOf(srgb), alpha = curveOf(false);
  std::vector<Image> levels;
  levels.push_back(std::move(image));
  while (levels.back().width > 1 || levels.back().height > 1) levels.push_back(halve(levels.back(), colour, alpha));
  return levels;
}

} // namespace sceneshare
