cmake_minimum_required(VERSION 3.21)
project(aquifer LANGUAGES CXX)

find_package(mdflux 0.1 REQUIRED)
add_executable(aquifer aquifer.cpp)
target_link_libraries(aquifer PRIVATE mdflux::mdflux)
