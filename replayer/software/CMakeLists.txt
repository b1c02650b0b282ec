# Only Highway's headers are used.
pkg_check_modules(hwy REQUIRED libhwy)

# glreel_kernels(LIBRARY)
# Adds the current folder's kernels/*.cpp to LIBRARY, compiled once for each SIMD level. Highway
# enables the instruction set only inside the kernels' own namespace, so inline functions that they
# share with other code never use it.
function(glreel_kernels library)
  file(GLOB sources CONFIGURE_DEPENDS kernels/*.cpp)
  set(levels EMU128)
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    list(APPEND levels SSE4 AVX2 AVX3)
  endif()
  if(GLREEL_SANITIZERS)
    # Instrumented kernels take many minutes to compile, so one level stands in for all.
    set(levels AVX2)
    target_compile_definitions(${library} PUBLIC N_EMU128=N_AVX2 N_SSE4=N_AVX2 N_AVX3=N_AVX2)
  endif()
  foreach(level IN LISTS levels)
    set(objects ${library}_${level})
    add_library(${objects} OBJECT ${sources})
    target_link_libraries(${objects} PRIVATE glreel_includes)
    target_include_directories(${objects} SYSTEM PRIVATE ${hwy_INCLUDE_DIRS})
    target_compile_options(${objects} PRIVATE ${hwy_CFLAGS_OTHER})
    # Highway distrusts its plain C++ target on GCC 12.2 for a fault in the auto-vectoriser, which
    # is off here.
    target_compile_definitions(${objects} PRIVATE
      HWY_COMPILE_ONLY_STATIC HWY_BASELINE_TARGETS=HWY_${level} HWY_BROKEN_EMU128=0)
    target_compile_options(${objects} PRIVATE -fno-strict-aliasing -fno-tree-vectorize -fno-math-errno)
    # Highway's headers take longer to parse than a kernel takes to compile.
    set_target_properties(${objects} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    if(level MATCHES AVX)
      # Small arrays of vectors stay in registers only if the loops over them are unrolled.
      target_compile_options(${objects} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fpeel-loops>)
    elseif(level STREQUAL EMU128)
      # The plain C++ level is a reference, and slow to optimise.
      target_compile_options(${objects} PRIVATE $<$<CONFIG:Release>:-O1>)
    endif()
    target_sources(${library} PRIVATE $<TARGET_OBJECTS:${objects}>)
  endforeach()
  set_target_properties(${library} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 9)
endfunction()

# Each layer is a target, and uses only those before it.
foreach(layer shader raster shader/glsl gl)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${layer}/CMakeLists.txt)
    add_subdirectory(${layer})
  endif()
endforeach()

glreel_library(glreel_software PUBLIC glreel_gl)
