chyle_add_subdirectories()
