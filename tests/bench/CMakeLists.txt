find_package(glfw3 REQUIRED)
find_package(OpenGL REQUIRED)

add_executable(cheap_calls cheap_calls.cpp)
target_link_libraries(cheap_calls PRIVATE glfw OpenGL::GL)
add_executable(mapped_ring mapped_ring.cpp)
target_link_libraries(mapped_ring PRIVATE glfw OpenGL::GL)
foreach(module frame_meter finish_at_swap)
  add_library(${module} MODULE ${module}.cpp)
  target_link_libraries(${module} PRIVATE ${CMAKE_DL_LIBS})
endforeach()
add_executable(decode_only decode_only.cpp)
target_link_libraries(decode_only PRIVATE glreel_format)
add_executable(seek_times seek_times.cpp)
target_link_libraries(seek_times PRIVATE glreel_session)

set(programs cheap_calls mapped_ring frame_meter finish_at_swap decode_only seek_times)
set_target_properties(${programs} PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
add_custom_target(bench_programs DEPENDS ${programs})
