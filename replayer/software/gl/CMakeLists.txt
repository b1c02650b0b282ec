# Each sub-folder is a group of topics of the specification.
file(GLOB topics CONFIGURE_DEPENDS */*.cpp)
glreel_library(glreel_gl PUBLIC glreel_raster glreel_shader glreel_registry SOURCES ${topics})
target_link_libraries(glreel_gl PRIVATE glreel_glsl)
glreel_unity_by_folder(glreel_gl)
