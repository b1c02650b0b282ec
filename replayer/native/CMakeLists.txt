# EGL and GLFW are loaded at run time, so that the software back end works without them.
glreel_library(glreel_native PUBLIC glreel_player PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(glreel_native PRIVATE EGL_NO_X11 GLFW_INCLUDE_NONE)
