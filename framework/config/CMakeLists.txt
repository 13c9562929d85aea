find_package(tomlplusplus REQUIRED)
find_package(muparser REQUIRED)
# UDUNITS-2 ships neither a CMake package nor a file for pkg-config.
find_path(UDUNITS_INCLUDE_DIR udunits2.h REQUIRED PATH_SUFFIXES udunits2)
find_library(UDUNITS_LIBRARY udunits2 REQUIRED)

chyle_framework_part(tomlplusplus::tomlplusplus muparser::muparser ${UDUNITS_LIBRARY})
target_include_directories(chyle_config SYSTEM PRIVATE ${UDUNITS_INCLUDE_DIR})
