chyle_unit_test(interfaces shipped_types.cpp faulty_plugins.cpp allocations.cpp
                LIBRARIES chyle_testing chyle_kernel chyle_config)
target_include_directories(test_interfaces PRIVATE flat)
add_dependencies(test_interfaces chyle_plugins)

chyle_unit_test(interfaces_3d shipped_types.cpp allocations.cpp
                LIBRARIES chyle_testing_3d chyle_kernel_3d chyle_config)
target_include_directories(test_interfaces_3d PRIVATE 3d)
add_dependencies(test_interfaces_3d chyle_plugins_3d)

set_source_files_properties(shipped_types.cpp PROPERTIES
                            COMPILE_DEFINITIONS CHYLE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
