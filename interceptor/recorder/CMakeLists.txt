glreel_library(glreel_recorder PUBLIC glreel_open)
target_compile_definitions(glreel_recorder PRIVATE GLREEL_VERSION="${PROJECT_VERSION}")
if(NOT GLREEL_SANITIZERS)
  add_dependencies(glreel_recorder glreel_shim)
endif()
# One unit, so that the loop over records is compiled as a whole.
set_target_properties(glreel_recorder PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
