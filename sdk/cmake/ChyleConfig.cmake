# find_package(Chyle) gives Chyle::sdk, Chyle::testing, the program Chyle::chyle, and the functions
# of ChylePlugin.cmake.
include(CMakeFindDependencyMacro)
find_dependency(Boost CONFIG)
find_dependency(Eigen3 NO_MODULE)

include(${CMAKE_CURRENT_LIST_DIR}/ChyleTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/ChylePlugin.cmake)
