glreel_library(glreel_raster PUBLIC glreel_shader PRIVATE Threads::Threads)
