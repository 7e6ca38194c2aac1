#include "requests.h"

namespace sceneshare {

void Requests::select(std::vector<std::string> ids) {
  selectionIsNew = selectionIsNew || ids != selection;
  selection = std::move(ids);
}

std::string Requests::next() {
  enum Body : uint32_t { SetLayersBody = 9, SelectBody = 10, ChangeBody = 11 };
  if (sent || pending() == 0) return {};
  sent = Sent{};
  WireWriter body;
  body.number(1, ++number);
  if (wantedLayers) {
    sent->layers.swap(wantedLayers);
    return WireWriter().message(SetLayersBody, body.bytes(2, *sent->layers)).encoded;
  }
  if (selectionIsNew) {
    selectionIsNew = false;
    for (const std::string& id : selection) {
      if (const std::optional<WireWriter> object = refer(id)) body.message(2, *object);
    }
    return WireWriter().message(SelectBody, body).encoded;
  }
  writeChanges(body);
  sent->changes.swap(changes);
  return WireWriter().message(ChangeBody, body).encoded;
}

void Requests::answer(uint32_t request, const std::optional<std::string>& failure) {
  if (!sent || request != number) return;
  if (failure) {
    refusal = *failure;
  } else {
    refusal.clear();
    acceptedLayers = sent->layers.value_or(acceptedLayers);
  }
  putBack(sent->changes);
  sent.reset();
}

void Requests::disconnected() {
  if (sent) {
    if (!wantedLayers) wantedLayers = sent->layers;
    changes.merge(sent->changes);
    sent.reset();
  }
  if (!changes.empty()) refusal = "The change was not confirmed, because there is no connection";
  putBack(changes);
  changes.clear();
  selectionIsNew = !selection.empty();
}

std::optional<WireWriter> Requests::refer(const std::string& id) const {
  const Entry* entry = scene.entryOf(id);
  if (!entry || entry->vessel) return std::nullopt;
  return WireWriter().bytes(1, entry->source).bytes(2, entry->objectId);
}

void Requests::writeChanges(WireWriter& body) const {
  for (const auto& named : changes) {
    std::optional<WireWriter> object = refer(named.first);
    if (!object) continue;
    if (const std::optional<Pose>& pose = named.second.pose) {
      for (const double coordinate : pose->pos) object->real(3, coordinate);
      for (const double component : pose->rot) object->real(4, component);
    }
    for (const auto& prop : named.second.props) {
      object->message(5, WireWriter().bytes(1, prop.first).message(2, writePropValue(prop.second)));
    }
    body.message(2, *object);
  }
}

void Requests::putBack(const Changes& undone) {
  for (const auto& named : undone) {
    if (const std::optional<Slot> slot = scene.find(named.first)) scene.moved.push(*slot);
  }
}

} // namespace sceneshare
