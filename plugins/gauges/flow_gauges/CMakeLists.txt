chyle_builtin_plugin(fmt::fmt)
