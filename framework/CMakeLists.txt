# chyle_framework_part(LIBRARIES...) makes the library chyle_<folder> of all sources in a folder.
# Its headers are included as "<folder>/<name>.hpp".
function(chyle_framework_part)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main.cpp$")
  add_library(chyle_${name} STATIC ${sources})
  target_include_directories(chyle_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
  target_link_libraries(chyle_${name} PUBLIC Chyle::sdk chyle_internal fmt::fmt ${CMAKE_THREAD_LIBS_INIT} ${ARGN})
  target_compile_options(chyle_${name} PRIVATE ${CHYLE_COLD_CODE})
  chyle_quick_build(chyle_${name})
  set_property(GLOBAL APPEND PROPERTY CHYLE_FRAMEWORK_PARTS chyle_${name})
endfunction()

# chyle_hot_sources(FILES...) gives full optimisation back to the files that a run's time depends on.
# Each is then compiled alone. With no files, it is for the whole folder.
function(chyle_hot_sources)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  string(REPLACE -Og -O2 hot "${CHYLE_COLD_CODE}")
  if(ARGN)
    set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS "${hot}")
  else()
    target_compile_options(chyle_${name} PRIVATE ${hot})
  endif()
endfunction()

chyle_add_subdirectories()

# These two only print, or wait for other processes. Unoptimised, they build in two thirds of the time.
foreach(part chyle_cli chyle_study)
  target_compile_options(${part} PRIVATE -O0)
  set_target_properties(${part} PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
endforeach()
