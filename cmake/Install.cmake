# Installs the libraries, their CMake and pkg-config packages, and the program. All can be moved.

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gls)

install(TARGETS gls EXPORT glsTargets)
if(GLS_BUILD_ROBOT)
  install(TARGETS gls_robot EXPORT glsTargets)
endif()
install(DIRECTORY include/gls TYPE INCLUDE)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/gls RENAME copyright)
if(GLS_BUILD_PROGRAM)
  install(TARGETS gls_program)
endif()

configure_package_config_file(cmake/glsConfig.cmake.in glsConfig.cmake
                              INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(glsConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(EXPORT glsTargets NAMESPACE gls:: DESTINATION ${package_dir})
install(FILES ${PROJECT_BINARY_DIR}/glsConfig.cmake ${PROJECT_BINARY_DIR}/glsConfigVersion.cmake
              cmake/glsOmpl.cmake DESTINATION ${package_dir})

# gls.pc spells out OMPL's flags, because Debian's ompl.pc does not link and forces C++14.
file(RELATIVE_PATH pc_to_includes
     ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
gls_libraries_of(pc_libraries gls::ompl)
list(TRANSFORM pc_libraries PREPEND -l REGEX "^[^/]")
list(JOIN pc_libraries " " pc_libraries)
set(pc_includes "$<TARGET_PROPERTY:gls::ompl,INTERFACE_INCLUDE_DIRECTORIES>")
set(pc_includes "-I$<JOIN:$<REMOVE_DUPLICATES:${pc_includes}>, -I>")
configure_file(cmake/gls.pc.in gls.pc.in @ONLY)
file(GENERATE OUTPUT gls.pc INPUT ${PROJECT_BINARY_DIR}/gls.pc.in)
install(FILES ${PROJECT_BINARY_DIR}/gls.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  # The package holds the headers too, so it depends on what a program needs to compile with them.
  file(STRINGS cmake/debian-packages.txt headers REGEX "^lib(ompl|boost|eigen|ode)")
  list(JOIN headers ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The gls project")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_STRIP_FILES ON)
  include(CPack)
endif()
