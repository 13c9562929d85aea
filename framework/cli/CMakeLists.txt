find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(chyle ${sources})
add_executable(Chyle::chyle ALIAS chyle)
set_target_properties(chyle PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_compile_definitions(chyle PRIVATE CHYLE_VERSION="${PROJECT_VERSION}")
target_link_libraries(chyle PRIVATE chyle_import chyle_run chyle_study CLI11::CLI11)
# The precompiled header is for -fPIC, where a program would get -fPIE.
set_target_properties(chyle PROPERTIES POSITION_INDEPENDENT_CODE OFF)
target_compile_options(chyle PRIVATE -fPIC ${CHYLE_COLD_CODE})
chyle_quick_build(chyle)
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)
