# Language level, warnings and the tools that keep builds quick.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# Fused multiply-add would make pixels depend on the compiler and the instruction set.
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -ffp-contract=off)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 sees overlaps in ordinary std::string concatenation.
  add_compile_options(-Wno-restrict)
endif()

# Such a build cannot make the shim, which must need nothing but libc.
set(GLREEL_SANITIZERS "" CACHE STRING "What to pass to -fsanitize")
if(GLREEL_SANITIZERS)
  add_compile_options(-fsanitize=${GLREEL_SANITIZERS} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${GLREEL_SANITIZERS})
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Relative paths let checkouts in different folders share one cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER
      env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 ${CCACHE})
endif()

find_program(MOLD mold)
if(MOLD AND NOT WIN32)
  # Static initialisers go together. Scattered, each brings 64 KiB of unused code into memory.
  string(APPEND CMAKE_EXE_LINKER_FLAGS " -fuse-ld=mold -Wl,-z,keep-text-section-prefix")
endif()

find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
