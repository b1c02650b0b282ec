# The program that scripts/demo records. It is built even when the tests are not.
find_package(glfw3 REQUIRED)
find_package(OpenGL REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(glreel-sample ${sources})
target_link_libraries(glreel-sample PRIVATE glreel_includes glfw OpenGL::GL)
