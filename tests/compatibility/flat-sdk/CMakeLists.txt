cmake_minimum_required(VERSION 3.25)
project(flat_sdk LANGUAGES CXX)

find_package(Chyle 0.2 REQUIRED)
chyle_add_plugin(flat_sdk plugin.cpp)
target_compile_options(flat_sdk PRIVATE -O0 -Werror=switch)
