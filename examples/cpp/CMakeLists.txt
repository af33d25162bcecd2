cmake_minimum_required(VERSION 3.21)
project(around_a_wall LANGUAGES CXX)

find_package(gls REQUIRED)
add_executable(around_a_wall around_a_wall.cpp)
target_link_libraries(around_a_wall PRIVATE gls::gls)

add_executable(piano_movers piano_movers.cpp)
target_link_libraries(piano_movers PRIVATE gls::gls gls::robot)
