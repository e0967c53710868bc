# An installation can be moved. Its folders have fixed names, because `ebb` finds the runtime beside itself.
include(CMakePackageConfigHelpers)

install(TARGETS ebb_tool ebb_runtime EXPORT ebbTargets RUNTIME DESTINATION bin ARCHIVE DESTINATION lib)
install(TARGETS ebb_program ARCHIVE DESTINATION lib)
install(DIRECTORY runtime/include/ebb DESTINATION include)
install(DIRECTORY docs dsl-examples DESTINATION share/doc/ebb)
install(FILES README.md DESTINATION share/doc/ebb)

set_target_properties(ebb_tool PROPERTIES EXPORT_NAME ebb)
set_target_properties(ebb_runtime PROPERTIES EXPORT_NAME runtime)
install(EXPORT ebbTargets NAMESPACE ebb:: DESTINATION lib/cmake/ebb)
write_basic_package_version_file(ebbConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/ebbConfig.cmake cmake/EbbAddModel.cmake ${PROJECT_BINARY_DIR}/ebbConfigVersion.cmake
        DESTINATION lib/cmake/ebb)
configure_file(cmake/ebb.pc.in ebb.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/ebb.pc DESTINATION lib/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_PACKAGE_VENDOR "The Ebb project")
  set(CPACK_PACKAGE_CONTACT "The Ebb project")
  set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "language and parallel runtime for discrete-event simulation")
  set(CPACK_PACKAGE_DESCRIPTION "Ebb compiles a model to C++, and runs it on one thread or many with the same result.")
  set(CPACK_PACKAGE_FILE_NAME ebb-${PROJECT_VERSION}-${CMAKE_SYSTEM_PROCESSOR})
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # `ebb run` compiles against fmt, whose symbols are named after its major version.
  string(REGEX MATCH "^[0-9]+" fmt_major "${fmt_VERSION}")
  math(EXPR fmt_next "${fmt_major} + 1")
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
      "g++ (>= 4:12) | clang (>= 1:19), libfmt-dev (>= ${fmt_major}), libfmt-dev (<< ${fmt_next})")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake (>= 3.20), pkgconf")
  include(CPack)
endif()
