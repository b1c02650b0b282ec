glreel_library(glreel_recorder PUBLIC glreel_format)
target_compile_definitions(glreel_recorder PRIVATE GLREEL_VERSION="${PROJECT_VERSION}")
add_dependencies(glreel_recorder glreel_shim)
