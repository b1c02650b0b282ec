glreel_library(glreel_worker
  PUBLIC glreel_session
  PRIVATE glreel_compare glreel_json glreel_native glreel_open glreel_software glreel_trim)
set_target_properties(glreel_worker PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 7)
target_compile_options(glreel_worker PRIVATE $<$<CONFIG:Release>:-O1>)
