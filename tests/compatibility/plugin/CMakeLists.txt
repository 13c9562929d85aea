# A third party's plugin, as it was written for Chyle 0.1. Later releases must build it unchanged.
cmake_minimum_required(VERSION 3.25)
project(kept LANGUAGES CXX)

find_package(Chyle REQUIRED)
chyle_add_plugin(kept plugin.cpp)
