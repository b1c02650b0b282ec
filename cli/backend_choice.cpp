#include "cli/backend_choice.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <set>

#include "cli/console.h"
#include "format/base/error.h"
#include "format/call_text.h"
#include "format/record_text.h"
#include "replayer/native/native_backend.h"
#include "replayer/software/software_backend.h"

namespace glreel::cli {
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

// Throws Error if the driver cannot give a context of the trace as much as software can.
void require_contexts(player::Backend& driver, const format::Summary& trace) {
  std::set<std::string> tried;
  for (format::ContextCreated context : trace.contexts) {
    const int most = context.api == format::Api::kGl ? 33 : 30;
    const int version = std::min(10 * context.major + context.minor, most);
    context = {1, 0, context.api, version / 10, version % 10, context.profile};
    if (!tried.insert(format::version_text(context)).second) continue;
    driver.create_context(context);
    driver.destroy_context(context.context);
    if (driver.has_adapted()) throw Error("the driver has no " + format::version_text(context));
  }
}

}  // namespace

void BackendChoice::declare(Options& options) {
  const std::string help = "auto, native (the GL driver) or software (ours) [" + name + "]";
  options.choice({"--backend", "NAME", help.c_str()}, name, {"auto", "native", "software"});
  options.integer({"--threads", "N", "Threads of the software back end [all cores]"}, threads, 1,
                  256);
  options.text({"--gpu", "N|NAME", "The native back end's GPU; 'replay --gpu list' lists them"},
               gpu);
}

void BackendChoice::settle() {
  if (gpu.empty()) return;
  if (name == "software") throw Error("--gpu needs --backend native");
  name = "native";
}

std::unique_ptr<player::Backend> BackendChoice::open(const format::Summary& trace) const {
  BackendChoice choice = *this;
  choice.settle();
  if (choice.name != "software") {
    const std::optional<std::size_t> device = find_gpu(gpu);
    try {
      auto backend = native::make_backend(device);
      if (choice.name == "native") return backend;
      require_contexts(*backend, trace);
      message("using the native back end");
      return backend;
    } catch (const Error& error) {
      if (choice.name == "native") {
        throw Error(fmt::format("no GL driver: {}. Try --backend software.", error.what()));
      }
      message(fmt::format("using the software back end (no GL driver: {})", error.what()));
    }
  }
  return software::make_backend({.threads = static_cast<int>(threads)});
}

void print_gpus() {
  const std::vector<std::string> names = native::list_gpus();
  if (names.empty()) throw Error("EGL lists no GPU");
  for (std::size_t i = 0; i < names.size(); ++i) {
    print_line(fmt::format("{}  {}", i, format::printable(names[i])));
  }
}

}  // namespace glreel::cli
