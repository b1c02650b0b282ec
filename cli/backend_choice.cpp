#include "cli/backend_choice.h"

#include <fmt/core.h>

#include "cli/console.h"
#include "format/error.h"
#include "replayer/native/native_backend.h"
#include "replayer/software/software_backend.h"

namespace glreel::cli {

void BackendChoice::declare(Options& options) {
  const std::string help = "auto, native (the GL driver) or software (ours) [" + name + "]";
  options.choice({"--backend", "NAME", help.c_str()}, name, {"auto", "native", "software"});
  options.integer({"--threads", "N", "Threads of the software back end [all cores]"}, threads, 1,
                  256);
}

std::unique_ptr<player::Backend> BackendChoice::open() const {
  if (name != "software") {
    try {
      auto backend = native::make_backend();
      if (name == "auto") message("using the native back end");
      return backend;
    } catch (const Error& error) {
      if (name == "native") {
        throw Error(fmt::format("no GL driver: {}. Try --backend software.", error.what()));
      }
      message(fmt::format("using the software back end (no GL driver: {})", error.what()));
    }
  }
  return software::make_backend({.threads = static_cast<int>(threads)});
}

void report_unsupported(const player::Backend& backend,
                        const std::vector<player::Unsupported>& features) {
  for (const player::Unsupported& each : features) {
    message(fmt::format("the {} back end skipped {}, first at call {} (frame {})", backend.name(),
                        each.feature, each.call, each.frame));
  }
}

}  // namespace glreel::cli
