cmake_minimum_required(VERSION 3.25)
project(kept_0_2 LANGUAGES CXX)

find_package(Chyle 0.2 REQUIRED)
chyle_add_plugin(kept_0_2 plugin.cpp)
