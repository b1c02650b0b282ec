# A folder is a target. Includes are written from the root: "format/trace_reader.h".

set(GLREEL_GENERATED ${PROJECT_BINARY_DIR}/generated)

add_library(glreel_includes INTERFACE)
target_include_directories(glreel_includes INTERFACE ${PROJECT_SOURCE_DIR} ${GLREEL_GENERATED})

# glreel_library(NAME [PUBLIC lib...] [PRIVATE lib...] [SOURCES extra...])
# A static library of the current folder's .cpp files.
function(glreel_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "PUBLIC;PRIVATE;SOURCES")
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_library(${name} STATIC ${sources} ${arg_SOURCES})
  target_link_libraries(${name} PUBLIC glreel_includes ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()

# glreel_test(NAME lib...)
# A GoogleTest program of the current folder's .cpp files, at tests/NAME in the build folder.
function(glreel_test name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE glreel_includes GTest::gmock_main ${ARGN})
  # Test bodies are slow to optimise and quick to run.
  target_compile_options(${name} PRIVATE -O0)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=20")
endfunction()

# glreel_unity_by_folder(TARGET [FILE...])
# Compiles each folder's sources, but for FILEs, as one unit: most of the time goes into the headers
# that they share. The lint does the same, so their file-local names differ already.
function(glreel_unity_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source FILENAME file)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    if(NOT file IN_LIST ARGN)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()
