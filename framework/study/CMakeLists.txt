chyle_framework_part(chyle_store chyle_report)
target_compile_definitions(chyle_study PRIVATE CHYLE_VERSION="${PROJECT_VERSION}")
