# chyle_add_plugin(NAME SOURCES...) builds NAME.so against the SDK. It goes to CHYLE_PLUGIN_DIR,
# or else to the top of the build folder, which is what --plugin-path then names.
function(chyle_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE Chyle::sdk)
  target_compile_definitions(${name} PRIVATE CHYLE_PLUGIN_NAME="${name}")
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  if(NOT CHYLE_PLUGIN_DIR)
    set(CHYLE_PLUGIN_DIR ${CMAKE_BINARY_DIR})
  endif()
  set_target_properties(${name} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${CHYLE_PLUGIN_DIR})
endfunction()
