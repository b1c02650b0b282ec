# find_package(glreel) gives this function.
#
#   glreel_add_tests(MANIFEST [PREFIX text] [ARGS argument...])
#
# Registers each trace of a manifest with CTest, as PREFIX (default "glreel/") followed by its name.
# ARGS go to `glreel check`. Editing the manifest configures the project again.

find_program(GLREEL_EXECUTABLE glreel HINTS ${CMAKE_CURRENT_LIST_DIR}/../../../bin REQUIRED)

function(glreel_add_tests manifest)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "PREFIX" "ARGS")
  if(NOT DEFINED arg_PREFIX)
    set(arg_PREFIX glreel/)
  endif()
  get_filename_component(manifest "${manifest}" ABSOLUTE)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${manifest}")

  set(check "${GLREEL_EXECUTABLE}" check "${manifest}" ${arg_ARGS})
  execute_process(COMMAND ${check} --list
    OUTPUT_VARIABLE names ERROR_VARIABLE problem RESULT_VARIABLE status ENCODING UTF-8)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "${problem}")
  endif()
  # Not as a CMake list: a name may hold a semicolon or a bracket.
  while(names MATCHES "^([^\n]+)\n(.*)$")
    set(name "${CMAKE_MATCH_1}")
    set(names "${CMAKE_MATCH_2}")
    # CTest takes fewer characters in a test's name than a file's can have.
    string(REGEX REPLACE "[][; \"#$()\\]" "_" test "${arg_PREFIX}${name}")
    string(REPLACE ";" "$<SEMICOLON>" only "--only=${name}")
    add_test(NAME "${test}" COMMAND ${check} "${only}")
    set_tests_properties("${test}" PROPERTIES
      SKIP_REGULAR_EXPRESSION "0 passed, 0 failed, 1 skipped")
  endwhile()
endfunction()
