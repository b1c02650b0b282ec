# It knows neither the player nor a back end.
glreel_library(glreel_state PUBLIC glreel_format)
set_target_properties(glreel_state PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# It waits for GL, not for itself.
target_compile_options(glreel_state PRIVATE $<$<CONFIG:Release>:-O1>)
