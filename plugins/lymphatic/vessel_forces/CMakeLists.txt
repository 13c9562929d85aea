chyle_builtin_plugin(IN_3D)
