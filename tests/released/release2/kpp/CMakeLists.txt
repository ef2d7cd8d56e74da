cmake_minimum_required(VERSION 3.21)
project(kpp LANGUAGES CXX)

find_package(mdflux 0.1 REQUIRED)
add_executable(kpp kpp.cpp)
target_link_libraries(kpp PRIVATE mdflux::mdflux)
