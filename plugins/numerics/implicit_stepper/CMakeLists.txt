chyle_builtin_plugin(chyle_highway fmt::fmt)
