find_file(GLREEL_GL_XML gl.xml PATH_SUFFIXES share/khronos-api REQUIRED)

file(GLOB generator_inputs CONFIGURE_DEPENDS generator/*.py overlay/*.toml)
set(generated gl_api.h function_table.h function_ids.h effects.h effects.cpp
    descriptions.cpp evaluate_rule.cpp invoke.cpp enum_table.cpp origin_table.cpp limit_table.cpp
    draw_shapes.cpp state_setters.h state_setters.cpp)
list(TRANSFORM generated PREPEND ${GLREEL_GENERATED}/format/)
add_custom_command(
  OUTPUT ${generated}
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/generator/generate.py
          ${GLREEL_GL_XML} ${GLREEL_GENERATED}/format $<$<BOOL:${WIN32}>:--stdcall>
  DEPENDS ${generator_inputs} ${GLREEL_GL_XML}
  COMMENT "Generating the description of GL")

if(WIN32)
  # The one header that MinGW needs from the host, without the rest of its folder.
  find_file(GLREEL_KHRPLATFORM KHR/khrplatform.h PATHS /usr/include NO_CMAKE_FIND_ROOT_PATH REQUIRED)
  configure_file(${GLREEL_KHRPLATFORM} ${GLREEL_GENERATED}/KHR/khrplatform.h COPYONLY)
endif()

glreel_library(glreel_registry SOURCES ${generated})
# The shim links this library, and must bring nothing but libc into the game.
target_compile_options(glreel_registry PRIVATE -fno-exceptions -fno-rtti -fvisibility=hidden)
set_target_properties(glreel_registry PROPERTIES POSITION_INDEPENDENT_CODE ON)
if(GLREEL_SANITIZERS)
  # invoke() calls a function by any type that the ABI passes alike, such as void* for float*.
  set_source_files_properties(${GLREEL_GENERATED}/format/invoke.cpp PROPERTIES
    COMPILE_OPTIONS -fno-sanitize=function)
endif()
