#include "cli/backend_choice.h"

#include <fmt/core.h>

#include "cli/console.h"
#include "cli/trace_input.h"
#include "format/call_text.h"

namespace glreel::cli {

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

session::SessionOptions BackendChoice::options() const {
  using session::BackendKind;
  BackendChoice choice = *this;
  choice.settle();
  return {.backend = choice.name == "auto"     ? BackendKind::kAuto
                     : choice.name == "native" ? BackendKind::kNative
                                               : BackendKind::kSoftware,
          .threads = static_cast<int>(threads),
          .gpu = gpu,
          .no_driver_advice = ". Try --backend software."};
}

session::Session BackendChoice::open(const std::string& path) const {
  return open_trace(path, options());
}

session::Session BackendChoice::reopen(session::Session software) const {
  if (options().backend == session::BackendKind::kSoftware) return software;
  return session::Session(software.path(), options());
}

void BackendChoice::announce(const session::Session& session) const {
  if (options().backend != session::BackendKind::kAuto) return;
  message(session.is_native()
              ? "using the native back end"
              : fmt::format("using the software back end (no GL driver: {})", session.no_driver()));
}

void print_gpus() {
  const std::vector<std::string> names = session::list_gpus();
  if (names.empty()) throw Error("EGL lists no GPU");
  for (std::size_t i = 0; i < names.size(); ++i) {
    print_line(fmt::format("{}  {}", i, format::printable(names[i])));
  }
}

}  // namespace glreel::cli
