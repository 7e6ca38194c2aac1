// The driver for the conformance kit (docs/conformance.md).
//   driver [actors=N] [budget=MS] [cache=BYTES] [origin=auto]
// `actors` is 1 by default, so that most scenarios have both objects with actors and instanced ones.
// Beyond the kit's commands, it takes `prop` with a source, an object id, a key, boolean|number|text and a value.
#include <iostream>

#include "dump.h"
#include "lws-socket.h"

namespace sceneshare {
namespace {

using Fields = std::vector<std::string>;

Fields split(const std::string& line) {
  Fields fields(1);
  for (const char letter : line) {
    if (letter == '\t') {
      fields.emplace_back();
    } else {
      fields.back() += letter;
    }
  }
  return fields;
}

Vec3 vectorAt(const Fields& fields, size_t first) {
  return {std::atof(fields[first].c_str()), std::atof(fields[first + 1].c_str()), std::atof(fields[first + 2].c_str())};
}

struct Run {
  explicit Run(const Settings& settings) : receiver(settings, socket, ledger) {}

  LwsSocket socket;
  Ledger ledger;
  Receiver receiver;
};

class Driver {
public:
  explicit Driver(const Fields& options) {
    settings.actorLimit = 1;
    for (const std::string& option : options) {
      const std::string name = option.substr(0, option.find('='));
      const double value = std::atof(option.c_str() + option.find('=') + 1);
      if (name == "actors") settings.actorLimit = static_cast<size_t>(value);
      if (name == "budget") budgetMs = value;
      if (name == "cache") settings.cacheBytes = static_cast<uint64_t>(value);
      if (name == "origin") choosesOrigin = true;
    }
  }

  Json answer(const Fields& fields) {
    const std::string& command = fields[0];
    if (command == "hello") return hello();
    if (command == "open" && fields.size() >= 8) return open(fields);
    if (command == "close") run.reset();
    if (command == "close") return Json::object();
    if (!run) return Json::object().set("refused", "no receiver is open");
    if (command == "status") return frame();
    if (command == "dump") return dumpJson(run->receiver, run->ledger, settings.actorLimit);
    return request(fields) ? Json::object() : Json::object().set("refused", "unknown command " + command);
  }

private:
  // The core decodes these, but the engine layer has no place for them.
  static Json hello() {
    const Fields omits{"materials.sheenRoughness", "materials.clearcoat", "materials.clearcoatRoughness",
                       "materials.*.minFilter"};
    const Fields supports{"props", "tags", "vessels", "layers", "edits"};
    return Json::object().set("name", "Unreal core").set("supports", supports).set("omits", omits);
  }

  Json open(const Fields& fields) {
    settings.greeting = {fields[1], fields[2], fields[3], "Unreal core"};
    settings.cacheFolder = fields[4];
    if (!choosesOrigin) settings.origin = vectorAt(fields, 5);
    run.reset();
    run = std::make_unique<Run>(settings);
    return Json::object();
  }

  // The id of the entry whose source and object id are at `first`.
  std::string idAt(const Fields& fields, size_t first) const {
    for (const SceneObject& object : run->receiver.scene.objects) {
      const Entry* entry = object.entry.get();
      if (entry && !entry->vessel && entry->source == fields[first] && entry->objectId == fields[first + 1])
        return entry->id;
    }
    return {};
  }

  bool request(const Fields& fields) {
    Receiver& receiver = run->receiver;
    if (fields[0] == "layers") {
      receiver.requests.setLayers(fields.size() > 1 ? fields[1] : "");
    } else if (fields[0] == "select") {
      Fields ids;
      for (size_t at = 1; at + 1 < fields.size(); at += 2) ids.push_back(idAt(fields, at));
      receiver.requests.select(ids);
    } else if (fields[0] == "move" && fields.size() == 10) {
      const Vec3 axis = vectorAt(fields, 6);
      const Pose pose{vectorAt(fields, 3), {axis[0], axis[1], axis[2], std::atof(fields[9].c_str())}};
      // A gizmo moves an actor before the core hears of it. An instance cannot be dragged.
      const std::optional<Slot> slot = receiver.scene.find(idAt(fields, 1));
      if (slot && run->ledger.actors.count(*slot) > 0) run->ledger.moveActor(*slot, pose);
      receiver.move(idAt(fields, 1), pose);
    } else if (fields[0] == "prop" && fields.size() == 6) {
      using Kind = PropValue::Kind;
      const Kind kind = fields[4] == "boolean" ? Kind::Boolean : fields[4] == "number" ? Kind::Number : Kind::Text;
      receiver.requests.setProp(idAt(fields, 1), fields[3], {kind, std::atof(fields[5].c_str()), fields[5]});
    } else {
      return false;
    }
    return true;
  }

  Json frame() {
    run->socket.poll();
    run->receiver.tick(budgetMs / 1000);
    run->socket.poll();
    return statusJson(run->receiver, run->ledger).set("receivedBytes", run->socket.receivedBytes);
  }

  Settings settings;
  double budgetMs = 20;
  bool choosesOrigin = false;
  std::unique_ptr<Run> run;
};

} // namespace
} // namespace sceneshare

int main(int count, char** arguments) {
  sceneshare::Driver driver({arguments + 1, arguments + count});
  for (std::string line; std::getline(std::cin, line);) {
    const std::string answer = driver.answer(sceneshare::split(line)).text;
    std::cout << "@sceneshare " << answer << std::endl;
  }
}
