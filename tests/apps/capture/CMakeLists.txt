# Real GL programs for the end-to-end tests of recording. They land in tests/apps of the build.

find_package(X11 REQUIRED)
find_package(OpenGL REQUIRED COMPONENTS OpenGL GLX)
pkg_check_modules(EPOXY REQUIRED IMPORTED_TARGET epoxy)
pkg_check_modules(WAYLAND REQUIRED IMPORTED_TARGET wayland-client wayland-egl)
find_package(GLEW REQUIRED)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/apps)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/apps)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-O0)
link_libraries(glreel_includes)

add_library(capture_support STATIC frames.cpp glx_window.cpp)
target_link_libraries(capture_support PUBLIC X11::X11)

file(GLOB scenes CONFIGURE_DEPENDS scenes/*.cpp)
add_executable(capture_scenes ${scenes})
target_link_libraries(capture_scenes capture_support GL Threads::Threads)

add_executable(boxes boxes.cpp)
target_link_libraries(boxes capture_support GL)

file(GLOB mapped CONFIGURE_DEPENDS mapped/*.cpp)
add_executable(mapped_buffers ${mapped})
target_link_libraries(mapped_buffers capture_support GL Threads::Threads)

file(GLOB loaders CONFIGURE_DEPENDS loaders/*.cpp)
add_executable(capture_loaders ${loaders})
target_link_libraries(capture_loaders capture_support PkgConfig::WAYLAND)
set_target_properties(capture_loaders PROPERTIES ENABLE_EXPORTS ON)

add_executable(capture_epoxy linked.cpp)
target_compile_definitions(capture_epoxy PRIVATE WITH_EPOXY)
target_link_libraries(capture_epoxy capture_support PkgConfig::EPOXY GL)

add_executable(capture_glew linked.cpp)
target_compile_definitions(capture_glew PRIVATE WITH_GLEW)
target_link_libraries(capture_glew capture_support GLEW::GLEW GL)

add_library(capture_linked OBJECT linked.cpp)
target_link_libraries(capture_linked capture_support)

add_executable(capture_glvnd)
target_link_libraries(capture_glvnd capture_linked OpenGL::GLX OpenGL::OpenGL)

add_library(capture_plug_in MODULE)
target_link_libraries(capture_plug_in capture_linked GL)

add_executable(capture_own_symbols own_symbols.cpp)
target_link_libraries(capture_own_symbols capture_linked GL)
set_target_properties(capture_own_symbols PROPERTIES ENABLE_EXPORTS ON)

# Here the symbols are in a library, which comes after a preloaded one in the search order.
add_library(capture_own_library SHARED own_symbols.cpp)
add_executable(capture_own_library_user)
target_link_libraries(capture_own_library_user capture_linked capture_own_library GL)
target_link_options(capture_own_library_user PRIVATE LINKER:--no-as-needed)

add_library(capture_interposer SHARED interposer.cpp)
add_executable(capture_interposed)
target_link_libraries(capture_interposed capture_linked capture_interposer GL)

add_library(capture_gpu_quirks MODULE gpu_quirks.cpp)
add_library(capture_gpu_limits MODULE gpu_limits.cpp)

add_library(capture_overlay MODULE overlay.cpp)
target_link_options(capture_overlay PRIVATE LINKER:-Bsymbolic)

# mold warns of the very clash that these two are for.
target_link_options(capture_own_symbols PRIVATE -fuse-ld=bfd)
target_link_options(capture_own_library_user PRIVATE -fuse-ld=bfd)
