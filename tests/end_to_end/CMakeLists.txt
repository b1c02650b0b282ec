# One test for each file, so that ctest runs them side by side. Debian's own Python has pytest;
# another one on PATH may not.
file(GLOB modules CONFIGURE_DEPENDS test_*.py)
foreach(module IN LISTS modules)
  cmake_path(GET module STEM name)
  add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider ${module})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT GLREEL_BUILD=${PROJECT_BINARY_DIR})
endforeach()
