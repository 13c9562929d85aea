if(NOT CHYLE_PYTHON)
  return()
endif()
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(chyle_python MODULE ${sources})
target_link_libraries(chyle_python PRIVATE chyle_cli nlohmann_json::nlohmann_json pybind11::headers Python::Module)
target_compile_definitions(chyle_python PRIVATE CHYLE_VERSION="${PROJECT_VERSION}")
target_compile_options(chyle_python PRIVATE -O1 -fvisibility=hidden)
target_link_options(chyle_python PRIVATE LINKER:--exclude-libs,ALL)

# With the build tree's python/ on PYTHONPATH, the package can be imported from there. In a wheel,
# it holds a whole install.
set(package ${PROJECT_BINARY_DIR}/python/chyle)
set_target_properties(
  chyle_python PROPERTIES PREFIX "" OUTPUT_NAME _core SUFFIX .${Python_SOABI}.so UNITY_BUILD ${CHYLE_UNITY}
                          LIBRARY_OUTPUT_DIRECTORY ${package})
set_property(TARGET chyle_python PROPERTY INSTALL_RPATH $ORIGIN/install/lib ${CMAKE_BUILD_RPATH})
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/chyle chyle/*.py chyle/*.pyi)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/chyle/${module} ${package}/${module} SYMBOLIC)
endforeach()
install(TARGETS chyle_python LIBRARY DESTINATION . COMPONENT python EXCLUDE_FROM_ALL)
