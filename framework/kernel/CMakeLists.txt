chyle_framework_part(chyle_files ${CMAKE_DL_LIBS})
set_property(TARGET ${parts} APPEND PROPERTY COMPILE_DEFINITIONS BOOST_DLL_USE_STD_FS)
chyle_hot_sources(stability.cpp)
