chyle_unit_test(three_d solver.cpp twins.cpp LIBRARIES chyle_testing_3d chyle_internal hwy::hwy)
add_dependencies(test_three_d curves_3d delta_kernels_3d explicit_steppers_3d fft_projection_3d fibre_forces_3d
                 reservoir_3d)
