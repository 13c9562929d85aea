pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)
chyle_builtin_plugin(fmt::fmt PkgConfig::DEFLATE)
