file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
add_library(chyle_testing SHARED ${sources})
add_library(Chyle::testing ALIAS chyle_testing)
set_target_properties(chyle_testing PROPERTIES EXPORT_NAME testing SOVERSION ${CHYLE_ABI_VERSION})
target_include_directories(chyle_testing PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(chyle_testing PUBLIC chyle_sdk PRIVATE fmt::fmt ${CMAKE_DL_LIBS})
if(NOT CHYLE_SANITIZE)
  target_compile_options(chyle_testing PRIVATE -O1) # builds sooner
endif()
