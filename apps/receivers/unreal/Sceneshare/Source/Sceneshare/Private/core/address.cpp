#include "address.h"

namespace sceneshare {

std::string socketUrl(std::string_view address) {
  constexpr auto none = std::string_view::npos;
  constexpr std::string_view route = "/v1/live";
  const size_t first = address.find_first_not_of(" \t\r\n");
  if (first == none) return {};
  address.remove_prefix(first);
  address = address.substr(0, address.find_first_of("?#"));

  std::string scheme;
  if (const size_t end = address.find("://"); end != none) {
    for (const char letter : address.substr(0, end)) scheme += static_cast<char>(letter | 0x20);
    if (scheme != "http" && scheme != "https" && scheme != "ws" && scheme != "wss") return {};
    address.remove_prefix(end + 3);
  }
  address = address.substr(0, address.find_last_not_of("/ \t\r\n") + 1);
  for (const char letter : address) {
    if (static_cast<unsigned char>(letter) <= ' ') return {};
  }
  const std::string_view host = address.substr(0, address.find('/'));
  if (host.empty() || host.front() == ':') return {};
  const std::string_view path = address.substr(host.size());
  const bool hasPort = host.find(':') != none && host.back() != ']';
  const bool hasRoute = path.size() >= route.size() && path.substr(path.size() - route.size()) == route;

  std::string url = scheme == "https" || scheme == "wss" ? "wss://" : "ws://";
  return url.append(host).append(scheme.empty() && !hasPort ? ":7420" : "").append(path).append(hasRoute ? "" : route);
}

} // namespace sceneshare
