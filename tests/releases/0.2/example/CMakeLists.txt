cmake_minimum_required(VERSION 3.25)
project(quesat_example LANGUAGES CXX)

find_package(quesat 0.1 REQUIRED)
add_executable(example main.cc)
target_link_libraries(example PRIVATE quesat::quesat)
