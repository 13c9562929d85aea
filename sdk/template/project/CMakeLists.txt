cmake_minimum_required(VERSION 3.25)
project(starter LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(Chyle REQUIRED)
chyle_add_plugin(starter DIMENSIONS @DIMENSIONS@ plugin.cpp) # 2, 3 or both

enable_testing()
chyle_add_plugin_test(starter test.cpp)
