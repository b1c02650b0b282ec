glreel_library(glreel_base PUBLIC fmt::fmt)
