#include "replayer/session/worker/driver_choice.h"

#include <fmt/format.h>
#include <algorithm>
#include <cstring>
#include <set>
#include "format/record_text.h"
#include "replayer/native/native_backend.h"
#include "replayer/session/worker_link.h"

namespace glreel::session {
namespace {

// By its number, or by any part of its name.
std::optional<std::size_t> find_gpu(const std::string& wanted) {
  if (wanted.empty()) return {};
  const std::vector<std::string> names = native::list_gpus();
  const bool is_number = wanted.find_first_not_of("0123456789") == std::string::npos;
  std::vector<std::string> choices;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (is_number ? wanted == std::to_string(i)
                  : strcasestr(names[i].c_str(), wanted.c_str()) != nullptr)
      return i;
    choices.push_back(fmt::format("{} is {}", i, names[i]));
  }
  throw Error(
      fmt::format("--gpu: there is no GPU '{}': {}", wanted,
                  names.empty() ? "EGL lists none" : fmt::format("{}", fmt::join(choices, "; "))));
}

}  // namespace

std::unique_ptr<player::Backend> open_driver(const std::string& gpu) {
  const std::optional<std::size_t> device = find_gpu(gpu);
  try {
    return native::make_backend(device);
  } catch (const Error& error) {
    throw NoDriver(error.what());
  }
}

void require_contexts(player::Backend& driver, const format::Summary& trace) {
  std::set<std::string> tried;
  for (format::ContextCreated context : trace.contexts) {
    const int most = context.api == format::Api::kGl ? 33 : 30;
    const int version = std::min(10 * context.major + context.minor, most);
    context = {1, 0, context.api, version / 10, version % 10, context.profile};
    if (!tried.insert(format::version_text(context)).second) continue;
    try {
      driver.create_context(context);
    } catch (const Error& error) {
      throw NoDriver(error.what());
    }
    driver.destroy_context(context.context);
    if (driver.has_adapted()) throw NoDriver("the driver has no " + format::version_text(context));
  }
}

}  // namespace glreel::session
