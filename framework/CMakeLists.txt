# chyle_framework_part(LIBRARIES...) makes the library chyle_<folder> of all sources in a folder.
# Its headers are included as "<folder>/<name>.hpp".
function(chyle_framework_part)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_library(chyle_${name} STATIC ${sources})
  target_include_directories(chyle_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
  target_link_libraries(chyle_${name} PUBLIC Chyle::sdk chyle_internal fmt::fmt ${ARGN})
  set_property(GLOBAL APPEND PROPERTY CHYLE_FRAMEWORK_PARTS chyle_${name})
endfunction()

chyle_add_subdirectories()
