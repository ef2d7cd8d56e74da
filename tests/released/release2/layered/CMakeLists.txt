cmake_minimum_required(VERSION 3.21)
project(layered LANGUAGES CXX)

find_package(mdflux 0.1 REQUIRED)
add_executable(layered layered.cpp)
target_link_libraries(layered PRIVATE mdflux::mdflux)
