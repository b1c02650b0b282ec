pkg_check_modules(imgui REQUIRED IMPORTED_TARGET imgui)

add_subdirectory(analysis)
add_subdirectory(report)
add_subdirectory(ui)
