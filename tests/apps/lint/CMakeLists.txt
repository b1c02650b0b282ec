# One real GL program with a scene that triggers each lint rule, and scenes that must not.
find_package(X11 REQUIRED)
find_package(OpenGL REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(lint_scenes ${sources})
target_link_libraries(lint_scenes PRIVATE glreel_includes OpenGL::GL X11::X11)
target_compile_options(lint_scenes PRIVATE -O0)
set_target_properties(lint_scenes PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/apps)
