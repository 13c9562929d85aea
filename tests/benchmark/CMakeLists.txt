add_executable(fft_unit fft_unit.cpp)
target_link_libraries(fft_unit PRIVATE PkgConfig::FFTW)
