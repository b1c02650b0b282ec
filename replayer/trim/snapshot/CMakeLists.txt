# It knows neither the player nor a back end.
glreel_library(glreel_snapshot PUBLIC glreel_format)
set_target_properties(glreel_snapshot PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# It waits for GL, not for itself.
target_compile_options(glreel_snapshot PRIVATE $<$<CONFIG:Release>:-O1>)
