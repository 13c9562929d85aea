chyle_builtin_plugin(chyle_highway PkgConfig::FFTW)
