find_package(rapidcheck REQUIRED)
chyle_unit_test(config language.cpp dimensions.cpp doubts.cpp measured_tables.cpp notation.cpp typed_input.cpp properties.cpp
                LIBRARIES chyle_config rapidcheck)
