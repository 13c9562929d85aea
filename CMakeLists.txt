cmake_minimum_required(VERSION 3.25)
project(
  Chyle
  VERSION 0.2.0
  DESCRIPTION "Elastic structures in viscous fluid, by the immersed boundary method"
  LANGUAGES C CXX) # FindHDF5 needs C

option(CHYLE_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(CHYLE_PYTHON "Build the Python package, for Python_EXECUTABLE" OFF)
option(CHYLE_WERROR "Turn warnings on, as errors" OFF)
set(CHYLE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

file(STRINGS sdk/include/chyle/descriptor.hpp abi REGEX "define CHYLE_ABI_VERSION")
string(REGEX MATCH "[0-9]+" CHYLE_ABI_VERSION "${abi}")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# The build tree has the shape of an install, so the program finds its files the same way in both.
set(CHYLE_PLUGIN_DIR ${PROJECT_BINARY_DIR}/lib/chyle/plugins)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

add_compile_options(-fno-math-errno -fsigned-char) # ARM's char is otherwise unsigned
if(CHYLE_WERROR) # looking for warnings adds a fortieth to a build, and a user cannot mend them
  add_compile_options(-Wall -Wextra -Wpedantic -Wno-missing-field-initializers -Werror)
endif()
if(CHYLE_SANITIZE)
  add_compile_options(-fsanitize=${CHYLE_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${CHYLE_SANITIZE})
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(Boost CONFIG REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3 fftw3f)

# Adds every folder here that has a CMakeLists.txt; with an argument, every one within those groups.
function(chyle_add_subdirectories)
  file(GLOB lists CONFIGURE_DEPENDS ${ARGN}*/CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()

# Without these, a plugin built with other -m flags would free Eigen's memory in another way.
set(CHYLE_EIGEN_ALIGNMENT EIGEN_MAX_ALIGN_BYTES=64 EIGEN_MAX_STATIC_ALIGN_BYTES=16)
# For code that reads, wires and prints. It builds in half the time, and no step waits for it.
if(NOT CHYLE_SANITIZE)
  set(CHYLE_COLD_CODE $<$<NOT:$<CONFIG:Debug>>:-Og>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
    add_compile_options(-Wno-dangling-reference) # it warns of any call with a temporary argument
    if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
      # -O2 sets both. Without them, -Og would refuse the precompiled header.
      add_compile_options(-munroll-only-small-loops -mvzeroupper)
    endif()
  endif()
endif()
include(cmake/QuickBuild.cmake)

add_subdirectory(sdk)
add_subdirectory(framework)
add_subdirectory(plugins)

# The library of a plugin that has been renamed or removed would still be loaded.
get_property(plugins TARGET chyle_plugins PROPERTY MANUALLY_ADDED_DEPENDENCIES)
get_property(plugins_3d TARGET chyle_plugins_3d PROPERTY MANUALLY_ADDED_DEPENDENCIES)
list(APPEND plugins ${plugins_3d})
foreach(earlier IN LISTS CHYLE_BUILT_PLUGINS)
  if(NOT earlier IN_LIST plugins)
    string(REGEX REPLACE _3d$ .3d earlier ${earlier})
    file(REMOVE ${CHYLE_PLUGIN_DIR}/${earlier}.so)
  endif()
endforeach()
set(CHYLE_BUILT_PLUGINS "${plugins}" CACHE INTERNAL "")

# All that a flat run needs, all that a 3D one does, and all that an install holds. The 3D program
# comes last, so that it stands for the whole: the flat one has it built if it is missing.
add_custom_target(chyle_runnable)
add_dependencies(chyle_runnable chyle chyle_plugins)
add_dependencies(chyle_3d chyle_plugins_3d)
configure_file(cmake/build-3d.in bin/build-3d @ONLY)
add_custom_target(chyle_product)
add_dependencies(chyle_product chyle_runnable chyle_3d chyle_testing chyle_testing_3d)
include(cmake/Install.cmake)

if(CHYLE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
