# These name spatial types, so each is built for both dimensions.
set(CHYLE_SPATIAL_PARTS chyle_checks chyle_cli chyle_inputs chyle_kernel chyle_run chyle_store chyle_study)

# chyle_framework_part(LIBRARIES...) makes the library chyle_<folder> of all sources in a folder,
# and in its flat/. A spatial part also makes chyle_<folder>_3d, with its 3d/. It sets `parts` to
# their names. Headers are included as "<folder>/<name>.hpp".
function(chyle_framework_part)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  set(parts "")
  foreach(space flat 3d)
    set(suffix "")
    set(libraries ${ARGN})
    if(space STREQUAL 3d)
      if(NOT chyle_${name} IN_LIST CHYLE_SPATIAL_PARTS)
        break()
      endif()
      set(suffix _3d)
      list(JOIN CHYLE_SPATIAL_PARTS | spatial)
      list(TRANSFORM libraries APPEND _3d REGEX "^(${spatial})$")
    endif()
    set(part chyle_${name}${suffix})
    file(GLOB sources CONFIGURE_DEPENDS *.cpp ${space}/*.cpp)
    list(FILTER sources EXCLUDE REGEX "/main.cpp$")
    add_library(${part} STATIC ${sources})
    target_include_directories(${part} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
    if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${space})
      target_include_directories(${part} PUBLIC ${space})
    endif()
    target_link_libraries(${part} PUBLIC Chyle::sdk${suffix} chyle_internal fmt::fmt ${CMAKE_THREAD_LIBS_INIT}
                                         ${libraries})
    target_compile_options(${part} PRIVATE ${CHYLE_COLD_CODE})
    chyle_quick_build(${part})
    list(APPEND parts ${part})
  endforeach()
  set(parts ${parts} PARENT_SCOPE)
endfunction()

# chyle_hot_sources(FILES...) gives full optimisation back to the files that a run's time depends on.
# Each is then compiled alone. With no files, it is for the whole folder.
function(chyle_hot_sources)
  string(REPLACE -Og -O2 hot "${CHYLE_COLD_CODE}")
  if(ARGN)
    set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS "${hot}")
  else()
    set_property(TARGET ${parts} APPEND PROPERTY COMPILE_OPTIONS ${hot})
  endif()
endfunction()

chyle_add_subdirectories()

# These only print, or wait for other processes. Unoptimised, they build in two thirds of the time.
foreach(part chyle_cli chyle_study chyle_cli_3d chyle_study_3d)
  target_compile_options(${part} PRIVATE -O0)
  set_target_properties(${part} PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
endforeach()
