chyle_builtin_plugin()
