add_executable(fft_unit fft_unit.cpp)
target_link_libraries(fft_unit PRIVATE PkgConfig::FFTW)

add_executable(step_cost step_cost.cpp)
target_link_libraries(step_cost PRIVATE chyle_testing)
add_dependencies(step_cost chyle_plugins)

add_executable(step_cost_3d step_cost_3d.cpp)
target_link_libraries(step_cost_3d PRIVATE chyle_testing_3d chyle_internal)
add_dependencies(step_cost_3d chyle_plugins_3d)
