// Reads every event of a trace and does nothing with it: the floor under any replay.

#include <cstdio>
#include <cstdlib>
#include <exception>

#include "format/trace_reader.h"

int main(int argc, char** argv) {
  if (argc != 2) return EXIT_FAILURE;
  try {
    glreel::format::TraceReader reader(argv[1]);
    while (reader.next() != nullptr) {
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}
