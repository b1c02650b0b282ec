file(GLOB rules CONFIGURE_DEPENDS lint/*.cpp)
glreel_library(glreel_analysis PUBLIC glreel_player PRIVATE glreel_software SOURCES ${rules})
set_target_properties(glreel_analysis PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 7)
