chyle_unit_test(interfaces shipped_types.cpp faulty_plugins.cpp allocations.cpp
                LIBRARIES chyle_testing chyle_kernel chyle_config)
target_compile_definitions(test_interfaces PRIVATE CHYLE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_dependencies(test_interfaces chyle_plugins)
