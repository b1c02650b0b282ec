# The same program for both word sizes, each in a folder of its own.
set(sources ${CMAKE_CURRENT_SOURCE_DIR}/wgl_scenes.cpp ${PROJECT_SOURCE_DIR}/tests/apps/capture/frames.cpp)
foreach(kind win64 win32)
  if(NOT GLREEL_${kind}_COMPILER)
    continue()  # The tests that need it will fail.
  endif()
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${kind})
  add_custom_command(
    OUTPUT ${kind}/wgl_scenes.exe
    COMMAND ${GLREEL_${kind}_COMPILER} -std=c++20 -I${PROJECT_SOURCE_DIR} ${sources} -static -s
            -lgdi32 -o ${kind}/wgl_scenes.exe
    DEPENDS ${sources} ${PROJECT_SOURCE_DIR}/tests/apps/capture/streaming.h)
  add_custom_target(wgl_scenes_${kind} ALL DEPENDS ${kind}/wgl_scenes.exe)
endforeach()
