// save_replies GLREEL TRACE: writes a worker's replies about a trace to the files reply-N, as seeds
// for the fuzzer of messages.

#include <fmt/core.h>

#include "format/gl_api.h"
#include "replayer/session/session.h"

namespace {

using namespace glreel;
using namespace glreel::session;

void save_replies(const std::string& path) {
  int count = 0;
  const auto save = [&](const Reply& reply) {
    format::write_file(fmt::format("reply-{}", count++), encode(reply));
  };
  Session session(path);
  save({session.trace()});
  std::uint64_t draw = 0;
  session.list_calls({.only_drawing = true}, [&](const CallLine& line) {
    draw = line.call;
    return true;
  });
  const format::NumberSet first("0");
  const Question questions[] = {Play{.pictures = first},
                                Analyse{first, true},
                                ListCalls{first},
                                ReadState{draw, false, true},
                                ReadImage{draw, true, ImageKind::kWindow, 1, 0, 0, GL_COLOR},
                                ReadImage{draw, false, ImageKind::kTexture, 1, GL_TEXTURE_2D},
                                ReadBuffer{draw, 1},
                                ReadMesh{draw}};
  for (const Question& question : questions) {
    session.link().ask(question);
    while (session.link().is_answering()) save(session.link().next());
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) return EXIT_FAILURE;
  try {
    set_worker_program(argv[1]);
    save_replies(argv[2]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}
