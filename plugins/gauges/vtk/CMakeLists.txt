pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)
chyle_builtin_plugin(IN_3D fmt::fmt PkgConfig::DEFLATE)
