find_package(glfw3 REQUIRED)
find_package(OpenGL REQUIRED)
pkg_check_modules(ZSTD REQUIRED IMPORTED_TARGET libzstd)

# caches/ keeps the sessions' answers for the window. It draws nothing.
file(GLOB caches CONFIGURE_DEPENDS caches/*.cpp)
add_library(glreel_ui_caches STATIC ${caches})
target_link_libraries(glreel_ui_caches PUBLIC glreel_report Threads::Threads PRIVATE PkgConfig::ZSTD)

glreel_library(glreel_ui PUBLIC glreel_ui_caches PRIVATE PkgConfig::imgui glfw OpenGL::GL)
set_target_properties(glreel_ui_caches glreel_ui PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 9)
