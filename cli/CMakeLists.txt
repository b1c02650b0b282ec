find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(glreel ${sources})
target_link_libraries(glreel PRIVATE
  glreel_check
  glreel_json
  glreel_native
  glreel_recorder
  glreel_reduce
  glreel_report
  glreel_trim
  glreel_worker
  CLI11::CLI11
  nlohmann_json::nlohmann_json)
glreel_unity_by_folder(glreel command_line.cpp)
# The commands only pass work on.
target_compile_options(glreel PRIVATE $<$<CONFIG:Release>:-O1>)
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS GLREEL_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS -O0)

if(GLREEL_INSPECTOR)
  add_executable(glreel-inspect inspect_window/main.cpp console.cpp)
  target_link_libraries(glreel-inspect PRIVATE glreel_ui)
  add_dependencies(glreel glreel-inspect)
endif()
