#include "interceptor/shim/driver_offer.h"

#include <cstdlib>
#include <cstring>

#include "interceptor/shim/driver.h"

namespace glreel::shim {

int version_in(const char* text) {
  char* rest = nullptr;
  const long major = std::strtol(text + std::strcspn(text, "0123456789"), &rest, 10);
  return static_cast<int>(10 * major + (rest[0] == '.' ? rest[1] - '0' : 0));
}

DriverOffer::DriverOffer() {
  const char* text = get_string(GL_VERSION);
  es_ = std::strncmp(text, "OpenGL ES", 9) == 0;
  version_ = version_in(text);
  if (version_ < 30) {
    append(get_string(GL_EXTENSIONS));
  } else {
    for (int i = 0, count = get_integer(GL_NUM_EXTENSIONS); i < count; ++i) {
      append(get_string(GL_EXTENSIONS, i));
    }
  }
  extensions_.push_back(0);
}

bool DriverOffer::has(const char* name) const {
  const std::size_t size = std::strlen(name);
  for (const char* at = extensions(); (at = std::strstr(at, name)) != nullptr; at += size) {
    if (at[size] == ' ' || at[size] == 0) return true;
  }
  return false;
}

void DriverOffer::append(const char* text) {
  if (!extensions_.empty()) extensions_.push_back(' ');
  for (; *text != 0; ++text) extensions_.push_back(*text);
}

}  // namespace glreel::shim
