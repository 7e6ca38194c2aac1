#pragma once

#include <string>
#include <string_view>

namespace sceneshare {

// The socket's URL for an address as a user would type or paste it, or nothing if it cannot be one.
// A bare host gets the service's default port.
std::string socketUrl(std::string_view address);

} // namespace sceneshare
