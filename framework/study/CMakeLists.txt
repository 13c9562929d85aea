chyle_framework_part(chyle_run)
set_property(TARGET ${parts} APPEND PROPERTY COMPILE_DEFINITIONS CHYLE_VERSION="${PROJECT_VERSION}")
