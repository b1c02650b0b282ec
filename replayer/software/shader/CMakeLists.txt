glreel_library(glreel_shader PUBLIC glreel_format PRIVATE PkgConfig::hwy)
glreel_kernels(glreel_shader)
