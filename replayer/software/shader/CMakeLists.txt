glreel_library(glreel_shader PRIVATE PkgConfig::hwy)
glreel_kernels(glreel_shader)
