chyle_unit_test(numerics twins.cpp properties.cpp LIBRARIES chyle_testing hwy::hwy)
add_dependencies(test_numerics chyle_plugins)
