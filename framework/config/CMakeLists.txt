pkg_check_modules(NOTATION REQUIRED IMPORTED_TARGET GLOBAL tomlplusplus udunits muparser)
chyle_framework_part(PkgConfig::NOTATION)
