# What makes a cold build quick. Most of a file's time goes to libraries' headers and templates, so
# each of our libraries is compiled as one file, and all share a precompiled header.
option(CHYLE_UNITY "Compile each library as one file; OFF makes a small edit quicker to build" ON)

# The precompiled header holds only libraries' headers, so that no edit of ours rebuilds it.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  file(CONFIGURE OUTPUT precompiled.cpp CONTENT "")
  add_library(chyle_precompiled OBJECT ${PROJECT_BINARY_DIR}/precompiled.cpp)
  target_link_libraries(chyle_precompiled PRIVATE Eigen3::Eigen Boost::headers fmt::fmt)
  target_compile_definitions(chyle_precompiled PRIVATE ${CHYLE_EIGEN_ALIGNMENT})
  target_precompile_headers(
    chyle_precompiled PRIVATE
    <Eigen/Core> <boost/property_tree/ptree.hpp> <fmt/format.h> <fmt/ranges.h> <algorithm> <chrono> <deque>
    <filesystem> <functional> <map> <memory> <numbers> <optional> <set> <span> <variant> <vector>)
endif()

# chyle_quick_build(TARGET) applies both.
function(chyle_quick_build target)
  # A sanitized build optimises its tuned code alone, so the header does not fit that.
  get_target_property(libraries ${target} LINK_LIBRARIES)
  if(TARGET chyle_precompiled AND NOT (CHYLE_SANITIZE AND chyle_highway IN_LIST libraries))
    target_precompile_headers(${target} REUSE_FROM chyle_precompiled)
  endif()
  target_link_libraries(${target} PRIVATE fmt::fmt)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${CHYLE_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  # Highway includes a file once for each vector target, so that file must stand alone.
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    file(STRINGS ${source} tuned REGEX "define HWY_TARGET_INCLUDE")
    if(tuned)
      set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endif()
  endforeach()
endfunction()
