# Each layer is a target, and uses only those before it.
foreach(layer shader raster shader/glsl gl)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${layer}/CMakeLists.txt)
    add_subdirectory(${layer})
  endif()
endforeach()
