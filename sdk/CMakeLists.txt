# For code written with Highway. AVX-512, AVX2 and the baseline, which on ARM is NEON, cover the
# processors in use. Our loops need a width that is known when they are compiled, which SVE lacks.
add_library(chyle_highway INTERFACE)
target_link_libraries(chyle_highway INTERFACE hwy::hwy)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)") # better targets have lower bits
  target_compile_definitions(chyle_highway INTERFACE "HWY_DISABLED_TARGETS=(HWY_NEON-1)" HWY_COMPILE_ONLY_STATIC)
else()
  target_compile_definitions(chyle_highway INTERFACE "HWY_DISABLED_TARGETS=((HWY_AVX3-1)|HWY_SSSE3|HWY_SSE4)")
endif()
if(CHYLE_SANITIZE STREQUAL thread) # threads share their work out alike for every vector target
  target_compile_definitions(chyle_highway INTERFACE HWY_COMPILE_ONLY_STATIC)
endif()
if(CHYLE_SANITIZE)
  target_compile_options(chyle_highway INTERFACE -O1 -Wno-psabi)
else()
  target_compile_options(chyle_highway INTERFACE -O3 -Wno-psabi)
endif()
target_include_directories(chyle_highway INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/vector)

# What the SDK's library shares with the program. It is not installed, and may change.
add_library(chyle_internal INTERFACE)
target_include_directories(chyle_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/internal)

# Chyle::sdk, or Chyle::sdk_3d. What has no dimension is in the first alone.
function(chyle_sdk_library space suffix)
  set(folders gauging networks numerics wiring ${space})
  # What reads settings and words messages is cold code, in a library of objects of its own.
  set(cold wiring/grid_words wiring/read_settings wiring/results wiring/settings wiring/setup
           wiring/sites wiring/wall_law)
  if(space STREQUAL flat)
    list(APPEND folders base text)
    list(APPEND cold text/errors text/paths text/sheet text/sheet_cells text/sheet_header
                     text/sheet_labchart text/sheet_rows text/table_formats text/text_table)
  endif()
  list(TRANSFORM folders REPLACE ".+" "src/\\0/*.cpp")
  file(GLOB sources CONFIGURE_DEPENDS ${folders})
  list(TRANSFORM cold REPLACE ".+" "${CMAKE_CURRENT_SOURCE_DIR}/src/\\0.cpp")
  list(REMOVE_ITEM sources ${cold})
  set(sdk chyle_sdk${suffix})
  add_library(${sdk}_cold OBJECT ${cold})
  add_library(${sdk} SHARED ${sources})
  add_library(Chyle::sdk${suffix} ALIAS ${sdk})
  if(space STREQUAL 3d)
    target_compile_definitions(${sdk}_cold PRIVATE CHYLE_3D)
    target_compile_definitions(${sdk} PUBLIC CHYLE_3D)
    target_link_libraries(${sdk} PUBLIC chyle_sdk)
  endif()
  target_include_directories(${sdk}_cold PRIVATE include)
  target_compile_definitions(${sdk}_cold PRIVATE ${CHYLE_EIGEN_ALIGNMENT})
  target_compile_options(${sdk}_cold PRIVATE ${CHYLE_COLD_CODE})
  target_link_libraries(${sdk}_cold PRIVATE Eigen3::Eigen Boost::headers chyle_internal)
  chyle_quick_build(${sdk}_cold)

  # Last in the link, so that a template which both parts use is the optimised one.
  target_link_libraries(${sdk} PRIVATE $<BUILD_INTERFACE:$<TARGET_OBJECTS:${sdk}_cold>>)
  add_dependencies(${sdk} ${sdk}_cold)
  set_target_properties(${sdk} PROPERTIES EXPORT_NAME sdk${suffix} SOVERSION ${CHYLE_ABI_VERSION})
  target_compile_features(${sdk} PUBLIC cxx_std_20)
  target_include_directories(
    ${sdk}
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>
    PRIVATE src/${space} src/base)
  target_compile_definitions(${sdk} PUBLIC ${CHYLE_EIGEN_ALIGNMENT})
  target_link_libraries(
    ${sdk}
    PUBLIC Eigen3::Eigen Boost::headers
    PRIVATE fmt::fmt chyle_highway chyle_internal ${CMAKE_THREAD_LIBS_INIT})
  chyle_quick_build(${sdk})
endfunction()

chyle_sdk_library(flat "")
chyle_sdk_library(3d _3d)

include(cmake/ChylePlugin.cmake)
chyle_add_subdirectories()

if(NOT PROJECT_IS_TOP_LEVEL)
  return() # the name below is too common to take from another project
endif()
add_custom_target(
  sdk_reference
  COMMAND ${CMAKE_COMMAND} -E env CHYLE_REFERENCE=${PROJECT_BINARY_DIR}/sdk-reference doxygen Doxyfile
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Writing ${PROJECT_BINARY_DIR}/sdk-reference/index.html")
