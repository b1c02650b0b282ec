// split_frame IN OUT: copies a trace, with a swap of no window put before its last draw. Trimming
// to the frame after that swap then has to rebuild all that the program had set up for the draw.
// Prints the number of that frame; exits with 2 if nothing is drawn.

#include <cstdio>

#include "format/function_ids.h"
#include "format/trace_writer.h"

int main(int argc, char** argv) try {
  using namespace glreel::format;
  if (argc != 3) return 1;
  TraceReader reader(argv[1]);
  std::optional<Position> last;
  bool is_compiling = false;
  while (const Event* event = reader.next()) {
    if (event->kind != EventKind::kCall) continue;
    const FunctionId function = event->call.function->canonical;
    if (function == id::glNewList || function == id::glEndList) {
      is_compiling = function == id::glNewList;
    }
    const bool draws = event->call.function->is(kDraws) && function != id::glEnd;
    if (!is_compiling && (draws || function == id::glBegin)) last = event->position;
  }
  if (!last) return 2;

  TraceWriter writer(argv[2], reader.header(), {1});
  bool is_split = false;
  reader.seek_frame(0);
  while (const Event* event = reader.next()) {
    if (!is_split && event->kind != EventKind::kRecord && event->position.call == last->call) {
      writer.write(Swap{});
      is_split = true;
    }
    writer.write(*event);
  }
  writer.finish();
  std::printf("%lu\n", last->frame + 1);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
