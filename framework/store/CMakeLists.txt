find_package(HDF5 REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)

chyle_framework_part(chyle_kernel chyle_config chyle_files HDF5::HDF5 ZLIB::ZLIB)
target_compile_definitions(chyle_store PRIVATE CHYLE_VERSION="${PROJECT_VERSION}")
