chyle_builtin_plugin(ONLY_3D fmt::fmt)
