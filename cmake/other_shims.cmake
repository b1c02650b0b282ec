# The shim for programs of other kinds than this build's own. Each is a build of this project with
# another compiler and GLREEL_SHIM_ONLY, and is left out where that compiler or its zlib is missing.

include(CheckCXXSourceCompiles)
include(ExternalProject)

add_custom_target(other_shims ALL)

# glreel_other_shim(NAME FOLDER FILE CMAKE_ARGUMENT...)
# FOLDER is relative to the build folder, and to the install prefix.
function(glreel_other_shim name folder file)
  ExternalProject_Add(shim_${name}
    SOURCE_DIR ${PROJECT_SOURCE_DIR}
    PREFIX shims/${name}
    BINARY_DIR shims/${name}/build
    CMAKE_ARGS --log-level=WARNING -DGLREEL_SHIM_ONLY=ON -DCMAKE_BUILD_TYPE=Release
               -DCMAKE_CXX_FLAGS_RELEASE=-O2 -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
               -DGLREEL_GL_XML=${GLREEL_GL_XML}
               -DGLREEL_SHIM_FOLDER=${PROJECT_BINARY_DIR}/${folder} ${ARGN}
    LOG_CONFIGURE ON
    LOG_OUTPUT_ON_FAILURE ON
    BUILD_ALWAYS ON
    INSTALL_COMMAND "")
  add_dependencies(other_shims shim_${name})
  install(FILES ${PROJECT_BINARY_DIR}/${folder}/${file} DESTINATION ${folder})
endfunction()

# The flavour with Windows' own threads needs no libwinpthread.
foreach(bits_and_processor 64:x86_64 32:i686)
  string(REGEX MATCH "(.*):(.*)" _ ${bits_and_processor})
  set(name win${CMAKE_MATCH_1})
  set(compiler ${CMAKE_MATCH_2}-w64-mingw32-g++)
  find_program(GLREEL_${name}_COMPILER NAMES ${compiler}-win32 ${compiler})
  set(zlib "")
  if(GLREEL_${name}_COMPILER)
    execute_process(COMMAND ${GLREEL_${name}_COMPILER} -print-file-name=libz.a OUTPUT_VARIABLE zlib)
  endif()
  if(zlib MATCHES "^/")
    string(REPLACE g++ gcc c_compiler ${GLREEL_${name}_COMPILER})
    glreel_other_shim(${name} lib/glreel/${name} opengl32.dll
      -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_CXX_COMPILER=${GLREEL_${name}_COMPILER}
      -DCMAKE_C_COMPILER=${c_compiler})
  endif()
endforeach()

if(NOT GLREEL_HAS_I386)
  unset(GLREEL_HAS_I386 CACHE)  # So that a compiler installed since is found.
  set(CMAKE_REQUIRED_FLAGS -m32)
  set(CMAKE_REQUIRED_LIBRARIES -l:libz.a)
  check_cxx_source_compiles("#include <cerrno>\nint main() {}" GLREEL_HAS_I386)
  unset(CMAKE_REQUIRED_LIBRARIES)
  unset(CMAKE_REQUIRED_FLAGS)
endif()
if(GLREEL_HAS_I386 AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  glreel_other_shim(i386 lib32 libglreel.so -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}
    -DCMAKE_C_FLAGS=-m32 "-DCMAKE_CXX_FLAGS=-m32 -D_FILE_OFFSET_BITS=64")
  # With lib/glreel/$PLATFORM/libglreel.so in LD_PRELOAD, each program's loader picks its own.
  foreach(platform x86_64 haswell xeon_phi i586 i686)
    set(target ../../libglreel.so)
    if(platform MATCHES "^i")
      set(target ../../../lib32/libglreel.so)
    endif()
    set(folder lib/glreel/${platform})
    file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
    file(CREATE_LINK ${target} ${PROJECT_BINARY_DIR}/${folder}/libglreel.so SYMBOLIC)
    install(DIRECTORY ${PROJECT_BINARY_DIR}/${folder} DESTINATION lib/glreel)
  endforeach()
endif()
