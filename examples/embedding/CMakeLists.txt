# Builds these examples against an installed SETL: cmake -B build -DCMAKE_PREFIX_PATH=<prefix>
cmake_minimum_required(VERSION 3.20)
project(embedding LANGUAGES C)

find_package(Setl 1.0 REQUIRED)

add_setl_library(graph SHARED graph.setl)
add_executable(routes routes.c)
target_link_libraries(routes PRIVATE graph)

add_setl_library(checksum STATIC checksum.c INTERFACES checksum.setl)
add_setl_executable(sums sums.setl)
target_link_libraries(sums PRIVATE checksum)
