# The demo, the benchmarks, the conformance runs and the fuzzers need no test library.
add_subdirectory(apps/sample)
add_subdirectory(bench EXCLUDE_FROM_ALL)
add_subdirectory(conformance EXCLUDE_FROM_ALL)
add_subdirectory(fuzz EXCLUDE_FROM_ALL)
if(NOT GLREEL_TESTS)
  return()
endif()

find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

# Every folder below with a CMakeLists.txt is a suite or a set of test programs.
file(GLOB_RECURSE suites CONFIGURE_DEPENDS */CMakeLists.txt)
list(FILTER suites EXCLUDE REGEX "/tests(/apps/sample|/bench|/conformance|/fuzz)?/CMakeLists.txt$")
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
