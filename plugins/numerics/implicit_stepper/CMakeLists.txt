chyle_builtin_plugin(IN_3D chyle_highway fmt::fmt)
