find_package(glfw3 REQUIRED)
find_package(OpenGL REQUIRED)
pkg_check_modules(ZSTD REQUIRED IMPORTED_TARGET libzstd)

# session/ is what the window shows, and the processes that work it out. It draws nothing.
file(GLOB session CONFIGURE_DEPENDS session/*.cpp)
add_library(glreel_session STATIC ${session})
target_link_libraries(glreel_session
  PUBLIC glreel_report glreel_open Threads::Threads
  PRIVATE glreel_native glreel_software PkgConfig::ZSTD)

glreel_library(glreel_ui PUBLIC glreel_session PRIVATE PkgConfig::imgui glfw OpenGL::GL)
set_target_properties(glreel_session glreel_ui PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 9)
