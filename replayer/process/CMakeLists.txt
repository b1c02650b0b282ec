pkg_check_modules(SECCOMP REQUIRED IMPORTED_TARGET libseccomp)

glreel_library(glreel_process PUBLIC glreel_format PRIVATE PkgConfig::SECCOMP)
glreel_unity_by_folder(glreel_process)
