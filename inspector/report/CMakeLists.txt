# Dear ImGui's font atlas draws the labels. That part of it needs no GL and no display.
glreel_library(glreel_report PUBLIC glreel_session PRIVATE PkgConfig::imgui)
set_target_properties(glreel_report PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
