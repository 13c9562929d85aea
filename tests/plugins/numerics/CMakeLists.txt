chyle_unit_test(numerics twins.cpp properties.cpp bare_law.cpp contact.cpp edges.cpp round.cpp
                LIBRARIES chyle_testing chyle_internal hwy::hwy)
add_dependencies(test_numerics chyle_plugins)
