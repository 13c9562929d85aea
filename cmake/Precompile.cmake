# One precompiled header serves the SDK, the framework and our plugins. It holds only libraries'
# headers, so that no edit of ours rebuilds it. Sanitized builds vary their flags too much for it.
if(CHYLE_SANITIZE OR NOT CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  function(chyle_precompile target)
  endfunction()
  return()
endif()

file(CONFIGURE OUTPUT precompiled.cpp CONTENT "")
add_library(chyle_precompiled OBJECT ${PROJECT_BINARY_DIR}/precompiled.cpp)
target_link_libraries(chyle_precompiled PRIVATE Eigen3::Eigen Boost::headers fmt::fmt)
target_compile_definitions(chyle_precompiled PRIVATE ${CHYLE_EIGEN_ALIGNMENT})
target_precompile_headers(
  chyle_precompiled PRIVATE
  <Eigen/Core> <boost/property_tree/ptree.hpp> <fmt/format.h> <fmt/ranges.h> <algorithm> <chrono> <deque>
  <filesystem> <functional> <map> <memory> <numbers> <optional> <set> <span> <variant> <vector>)

function(chyle_precompile target)
  target_precompile_headers(${target} REUSE_FROM chyle_precompiled)
  target_link_libraries(${target} PRIVATE fmt::fmt)
endfunction()
