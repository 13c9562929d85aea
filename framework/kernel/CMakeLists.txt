chyle_framework_part(${CMAKE_DL_LIBS})
target_compile_definitions(chyle_kernel PRIVATE BOOST_DLL_USE_STD_FS)
chyle_hot_sources(stability.cpp)
