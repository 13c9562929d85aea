chyle_builtin_plugin()
target_compile_options(shapes PRIVATE ${CHYLE_COLD_CODE})
