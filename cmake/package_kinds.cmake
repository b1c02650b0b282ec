# CPack reads this once for each kind of package.

# The zip is for players on Windows: only the DLLs, and how to use them.
if(CPACK_GENERATOR STREQUAL ZIP)
  set(CPACK_PACKAGE_FILE_NAME glreel-${CPACK_PACKAGE_VERSION}-windows-dlls)
  set(contents ${CPACK_GLREEL_BINARY_DIR}/packages/_zip)
  file(REMOVE_RECURSE ${contents})
  file(GLOB dlls ${CPACK_GLREEL_BINARY_DIR}/lib/glreel/win??)
  file(COPY ${dlls} ${CPACK_GLREEL_SOURCE_DIR}/docs/windows.md ${CPACK_GLREEL_SOURCE_DIR}/LICENSE
       DESTINATION ${contents})
  set(CPACK_INSTALL_CMAKE_PROJECTS "")
  set(CPACK_INSTALLED_DIRECTORIES ${contents} .)
endif()
