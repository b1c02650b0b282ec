pkg_check_modules(SPNG REQUIRED IMPORTED_TARGET spng)
glreel_library(glreel_image PRIVATE glreel_base PkgConfig::SPNG)
