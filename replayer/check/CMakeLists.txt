find_package(yaml-cpp REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(MD REQUIRED IMPORTED_TARGET libmd)

glreel_library(glreel_check
  PUBLIC glreel_session Threads::Threads
  PRIVATE yaml-cpp nlohmann_json::nlohmann_json PkgConfig::MD)
# Most of the time to compile these files goes into the headers that they share.
set_target_properties(glreel_check PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)
