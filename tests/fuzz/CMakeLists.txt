# tests/fuzz/run sets CHYLE_FUZZ, with clang and its instrumentation.
if(NOT CHYLE_FUZZ)
  return()
endif()

add_library(fuzz_harness OBJECT harness.cpp)
target_link_libraries(fuzz_harness PUBLIC Chyle::sdk)

function(chyle_fuzzer name)
  add_executable(fuzz_${name} ${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE fuzz_harness ${ARGN})
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endfunction()

chyle_fuzzer(toml chyle_config)
chyle_fuzzer(config chyle_config)
chyle_fuzzer(notation chyle_config)
chyle_fuzzer(table)
chyle_fuzzer(measured chyle_config)
chyle_fuzzer(import chyle_import)
chyle_fuzzer(run_folder chyle_report)
chyle_fuzzer(descriptor chyle_kernel)
chyle_fuzzer(checkpoint chyle_store)
chyle_fuzzer(study chyle_study)

# These two readers belong to a plugin, which exports nothing.
set(shapes ${PROJECT_SOURCE_DIR}/plugins/geometry/shapes/flat)
add_library(fuzz_shapes STATIC ${shapes}/airfoil.cpp ${shapes}/figure.cpp ${shapes}/gmsh.cpp
                               ${shapes}/placed.cpp ${shapes}/tracing.cpp)
target_include_directories(fuzz_shapes PUBLIC ${shapes} ${shapes}/..)
target_link_libraries(fuzz_shapes PUBLIC Chyle::sdk fmt::fmt)
chyle_fuzzer(mesh fuzz_shapes)
chyle_fuzzer(outline fuzz_shapes chyle_config)

set(surfaces ${shapes}/../3d)
chyle_fuzzer(surface Chyle::sdk_3d fmt::fmt)
target_sources(fuzz_surface PRIVATE ${surfaces}/mending.cpp ${surfaces}/mesh.cpp ${surfaces}/mesh_files.cpp
                                    ${surfaces}/remeshing.cpp)
target_include_directories(fuzz_surface PRIVATE ${surfaces} ${surfaces}/.. ${PROJECT_SOURCE_DIR}/sdk/vector)

set(network ${PROJECT_SOURCE_DIR}/plugins/lymphatic/network)
chyle_fuzzer(edges Chyle::testing fmt::fmt)
target_sources(fuzz_edges PRIVATE ${network}/edge_list.cpp)
target_include_directories(fuzz_edges PRIVATE ${network})
