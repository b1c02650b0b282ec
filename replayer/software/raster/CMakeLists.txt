glreel_library(glreel_raster PUBLIC glreel_shader PRIVATE Threads::Threads)
glreel_kernels(glreel_raster)
# Vertex outputs are untyped words, and rounding to an integer should be one instruction.
target_compile_options(glreel_raster PRIVATE -fno-strict-aliasing -fno-math-errno)
