chyle_unit_test(tables laws.cpp LIBRARIES chyle_import chyle_kernel)
add_dependencies(test_tables chyle_plugins)
