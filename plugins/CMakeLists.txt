add_custom_target(chyle_plugins)
add_custom_target(chyle_plugins_3d)

# chyle_builtin_plugin([IN_3D | ONLY_3D] LIBRARIES...) makes a plugin of all sources in a folder and in its
# flat/, named after it. IN_3D builds it for three dimensions too, with its 3d/; ONLY_3D, for those alone.
function(chyle_builtin_plugin)
  cmake_parse_arguments(plugin "IN_3D;ONLY_3D" "" "" ${ARGN})
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  set(dimensions 2 3)
  set(spaces flat 3d)
  set(suffixes "" _3d)
  foreach(dimension space suffix IN ZIP_LISTS dimensions spaces suffixes)
    if((dimension EQUAL 2 AND plugin_ONLY_3D) OR (dimension EQUAL 3 AND NOT (plugin_IN_3D OR plugin_ONLY_3D)))
      continue()
    endif()
    set(target ${name}${suffix})
    file(GLOB sources CONFIGURE_DEPENDS *.cpp ${space}/*.cpp)
    chyle_add_plugin(${name} DIMENSIONS ${dimension} ${sources})
    target_include_directories(${target} PRIVATE ${space} ${PROJECT_SOURCE_DIR}/sdk/vector)
    target_link_libraries(${target} PRIVATE ${plugin_UNPARSED_ARGUMENTS})
    # These work once, before a run, or on a few numbers at each sample.
    if(name MATCHES "^(curves|shapes|statistics|steady_cycle|vessel)$" AND NOT target STREQUAL shapes_3d)
      target_compile_options(${target} PRIVATE ${CHYLE_COLD_CODE})
    endif()
    if(dimension EQUAL 3) # its names are in the flat build's namespace, and must not meet those
      set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden)
    endif()
    chyle_quick_build(${target})
    add_dependencies(chyle_plugins${suffix} ${target})
  endforeach()
endfunction()

chyle_add_subdirectories(*/)
