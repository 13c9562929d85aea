add_custom_target(chyle_plugins)

# chyle_builtin_plugin(LIBRARIES...) makes a plugin of all sources in a folder, named after it.
function(chyle_builtin_plugin)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  chyle_add_plugin(${name} ${sources})
  target_link_libraries(${name} PRIVATE ${ARGN})
  chyle_quick_build(${name})
  add_dependencies(chyle_plugins ${name})
endfunction()

chyle_add_subdirectories(*/)

# These work once, before a run, or on a few numbers at each sample.
foreach(plugin curves shapes statistics steady_cycle vessel)
  target_compile_options(${plugin} PRIVATE ${CHYLE_COLD_CODE})
endforeach()
