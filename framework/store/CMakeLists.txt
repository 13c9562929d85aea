find_package(HDF5 REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)

chyle_framework_part(chyle_kernel chyle_config chyle_files ZLIB::ZLIB)
foreach(part IN LISTS parts)
  # Without the macros of HDF5's own build, which the precompiled header lacks.
  target_link_libraries(${part} PUBLIC $<LINK_ONLY:HDF5::HDF5>)
  target_include_directories(${part} SYSTEM PUBLIC ${HDF5_INCLUDE_DIRS})
  target_compile_definitions(${part} PRIVATE CHYLE_VERSION="${PROJECT_VERSION}")
endforeach()
