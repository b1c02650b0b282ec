cmake_minimum_required(VERSION 3.25)
project(glreel VERSION 0.1.0 LANGUAGES C CXX)

option(GLREEL_TESTS "Build the tests" ON)

include(cmake/compiler.cmake)
include(cmake/targets.cmake)

enable_testing()
add_subdirectory(format)
add_subdirectory(interceptor)
add_subdirectory(replayer)
add_subdirectory(inspector)
add_subdirectory(cli)
add_subdirectory(tests)
