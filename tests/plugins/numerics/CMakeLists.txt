chyle_unit_test(numerics twins.cpp properties.cpp bare_law.cpp contact.cpp edges.cpp round.cpp
                LIBRARIES chyle_testing chyle_internal hwy::hwy)
# Only those that it uses, since the thread sanitizer builds them all again.
add_dependencies(
  test_numerics contractions curves delta_kernels explicit_steppers fft_projection fibre_forces formulas
  given_flow implicit_stepper reservoir round_wall sparse_projection tissue vessel_forces)
