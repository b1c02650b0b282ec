pkg_check_modules(imgui REQUIRED IMPORTED_TARGET imgui)

add_subdirectory(report)
if(GLREEL_INSPECTOR)
  add_subdirectory(ui)
endif()
