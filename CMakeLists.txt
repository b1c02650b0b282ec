cmake_minimum_required(VERSION 3.25)
project(glreel VERSION 0.1.0 DESCRIPTION "OpenGL call-stream recorder and replayer" LANGUAGES C CXX)

option(GLREEL_TESTS "Build the tests" ON)
option(GLREEL_INSPECTOR "Build the inspector's window, which needs GLFW and a GL library" ON)
option(GLREEL_SHIM_ONLY "Build only the shim, as for another kind of program" OFF)

include(cmake/compiler.cmake)
include(cmake/targets.cmake)

if(GLREEL_SHIM_ONLY)
  add_subdirectory(format/registry)
  add_subdirectory(interceptor/shim)
  return()
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)

enable_testing()
add_subdirectory(format)
add_subdirectory(interceptor)
add_subdirectory(replayer)
add_subdirectory(inspector)
add_subdirectory(cli)
include(cmake/other_shims.cmake)
include(cmake/packages.cmake)
add_subdirectory(tests)
