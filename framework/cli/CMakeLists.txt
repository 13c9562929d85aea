find_package(CLI11 REQUIRED)

chyle_framework_part(chyle_import chyle_movie chyle_run chyle_study CLI11::CLI11)
set_property(TARGET ${parts} APPEND PROPERTY COMPILE_DEFINITIONS CHYLE_VERSION="${PROJECT_VERSION}")

# The first hands any 3D config on to the second.
foreach(suffix "" _3d)
  add_executable(chyle${suffix} main.cpp)
  set_target_properties(chyle${suffix} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  target_link_libraries(chyle${suffix} PRIVATE chyle_cli${suffix})
endforeach()
add_executable(Chyle::chyle ALIAS chyle)
set_target_properties(chyle_3d PROPERTIES OUTPUT_NAME chyle-3d)
