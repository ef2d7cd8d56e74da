cmake_minimum_required(VERSION 3.21)
project(isothermal LANGUAGES CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(mdflux 0.1 REQUIRED)
add_executable(isothermal isothermal.cpp)
target_link_libraries(isothermal PRIVATE mdflux::mdflux)
