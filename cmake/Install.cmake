# What `cmake --install` and CPack ship. All paths in it are relative, so that it can be moved.
# Libraries go to lib/ on every system, since that is where the program looks for plugins.

set(libraries chyle_sdk chyle_sdk_3d chyle_testing chyle_testing_3d)
set_target_properties(chyle chyle_3d PROPERTIES INSTALL_RPATH "$ORIGIN/../lib;$ORIGIN/../lib/chyle/bundled")
set_target_properties(${libraries} PROPERTIES INSTALL_RPATH "$ORIGIN;$ORIGIN/chyle/bundled")
set_target_properties(${plugins} PROPERTIES INSTALL_RPATH "$ORIGIN/../..;$ORIGIN/../bundled")
# The libraries of a conda environment lie where the system does not look.
set_property(TARGET chyle chyle_3d ${libraries} ${plugins} APPEND PROPERTY INSTALL_RPATH ${CMAKE_BUILD_RPATH})
# An RPATH, unlike a RUNPATH, also finds what the tarball's bundled libraries need themselves.
set_property(TARGET chyle chyle_3d ${libraries} ${plugins} APPEND PROPERTY LINK_OPTIONS
             LINKER:--disable-new-dtags)

install(TARGETS chyle ${libraries} EXPORT ChyleTargets RUNTIME DESTINATION bin LIBRARY DESTINATION lib)
install(TARGETS chyle_3d RUNTIME DESTINATION bin)
install(TARGETS ${plugins} LIBRARY DESTINATION lib/chyle/plugins)
install(DIRECTORY sdk/include/ sdk/testing/include/ DESTINATION include)
install(DIRECTORY configs sdk/template DESTINATION share/chyle)
install(DIRECTORY docs DESTINATION share/doc/chyle)
install(FILES README.md LICENSE CONTRIBUTING.md CITATION.cff DESTINATION share/doc/chyle OPTIONAL)
install(FILES share/config.schema.json ${PROJECT_BINARY_DIR}/share/chyle/DejaVuSans.ttf DESTINATION share/chyle)
install(FILES share/chyle.1 DESTINATION share/man/man1)
install(FILES share/completion.bash DESTINATION share/bash-completion/completions RENAME chyle)

# The build tree gets the CMake package, the starters and the configs too, so it can stand in for an install.
set(package lib/cmake/Chyle)
include(CMakePackageConfigHelpers)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/${package}/ChyleConfigVersion.cmake
                                 COMPATIBILITY SameMajorVersion)
configure_file(sdk/cmake/ChyleConfig.cmake.in ${package}/ChyleConfig.cmake @ONLY)
configure_file(sdk/cmake/ChylePlugin.cmake ${package}/ChylePlugin.cmake COPYONLY)
export(EXPORT ChyleTargets NAMESPACE Chyle:: FILE ${PROJECT_BINARY_DIR}/${package}/ChyleTargets.cmake)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/chyle)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/sdk/template ${PROJECT_BINARY_DIR}/share/chyle/template SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/configs ${PROJECT_BINARY_DIR}/share/chyle/configs SYMBOLIC)

install(EXPORT ChyleTargets NAMESPACE Chyle:: DESTINATION ${package})
install(FILES ${PROJECT_BINARY_DIR}/${package}/ChyleConfig.cmake sdk/cmake/ChylePlugin.cmake
              ${PROJECT_BINARY_DIR}/${package}/ChyleConfigVersion.cmake DESTINATION ${package})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  if(UDUNITS_LIBRARY MATCHES "^/usr/lib/" AND EXISTS /etc/debian_version)
    list(PREPEND CPACK_GENERATOR DEB)
  endif()
  set(CPACK_PACKAGE_FILE_NAME chyle-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
  set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/Bundle.cmake)
  find_path(CPACK_CHYLE_UNITS_FOLDER udunits2.xml HINTS ${CMAKE_PREFIX_PATH} PATHS /usr /usr/local
            PATH_SUFFIXES share/xml/udunits share/udunits)
  set(CPACK_CHYLE_PREFIXES ${CMAKE_PREFIX_PATH})
  set(CPACK_CHYLE_COMPILER ${CMAKE_CXX_COMPILER})
  get_target_property(CPACK_CHYLE_EIGEN_FOLDER Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
  get_target_property(CPACK_CHYLE_BOOST_FOLDER Boost::headers INTERFACE_INCLUDE_DIRECTORIES)
  set(CPACK_PACKAGE_CONTACT "The Chyle developers")
  set(CPACK_PACKAGE_DESCRIPTION "The simulator, its plugins and examples, and the SDK for writing plugins.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "catch2, cmake, g++, libboost-dev, libeigen3-dev, make") # for the SDK
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS ffmpeg)
  include(CPack)
endif()
