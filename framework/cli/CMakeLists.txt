find_package(CLI11 REQUIRED)

chyle_framework_part(chyle_import chyle_movie chyle_run chyle_study CLI11::CLI11)
target_compile_definitions(chyle_cli PRIVATE CHYLE_VERSION="${PROJECT_VERSION}")

add_executable(chyle main.cpp)
add_executable(Chyle::chyle ALIAS chyle)
set_target_properties(chyle PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_link_libraries(chyle PRIVATE chyle_cli)
