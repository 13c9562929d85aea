find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(chyle ${sources})
add_executable(Chyle::chyle ALIAS chyle)
set_target_properties(chyle PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_compile_definitions(chyle PRIVATE CHYLE_VERSION="${PROJECT_VERSION}")
target_link_libraries(chyle PRIVATE chyle_import chyle_store chyle_study hwy::hwy CLI11::CLI11)
# A third of the time to build.
set_source_files_properties(main.cpp schema.cpp PROPERTIES COMPILE_OPTIONS -O0)
