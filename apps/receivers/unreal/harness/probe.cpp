// Runs the parts of the core that a scene does not show, with one line of JSON for each input.
//   probe address TEXT...
//   probe sha256 TEXT...
//   probe mipmaps srgb|linear WIDTH HEIGHT BYTE...
//   probe shadings
#include "address.h"
#include "json.h"
#include "ledger.h"
#include "mipmaps.h"
#include "sha256.h"
#include "shading.h"

int main(int count, char** arguments) {
  using namespace sceneshare;
  require(count > 1, "there is a subject");
  const std::string subject = arguments[1];
  const std::vector<std::string> inputs(arguments + 2, arguments + count);
  if (subject == "mipmaps") {
    Image image{std::stoul(inputs.at(1)), std::stoul(inputs.at(2)), {}};
    for (size_t at = 3; at < inputs.size(); at++) image.pixels.push_back(static_cast<uint8_t>(std::stoul(inputs[at])));
    for (const Image& level : makeMipmaps(image, inputs[0] == "srgb")) {
      Json json = Json::object();
      std::puts(json.set("width", level.width).set("height", level.height).set("pixels", level.pixels).text.c_str());
    }
    return 0;
  }
  for (int kind = 0; kind < 12 && subject == "shadings"; kind++) {
    Material material;
    material.alphaMode = static_cast<AlphaMode>(1 + kind / 4);
    material.unlit = kind & 1;
    material.doubleSided = kind & 2;
    const Shading shading = shadingOf(material, {});
    Json names = Json::list();
    for (const auto& named : shading.vectors) names.add(named.first);
    for (const auto& named : shading.textures) names.add(named.first);
    std::puts(Json::object().set("parent", shading.parent).set("parameters", names).text.c_str());
  }
  for (const std::string& input : inputs) {
    Sha256 digest;
    digest.add(input.substr(0, input.size() / 3));
    digest.add(input.substr(input.size() / 3));
    std::puts(Json(subject == "sha256" ? digest.finish() : socketUrl(input)).text.c_str());
  }
}
