chyle_framework_part(chyle_run)
target_compile_definitions(chyle_study PRIVATE CHYLE_VERSION="${PROJECT_VERSION}")
