cmake_minimum_required(VERSION 3.19)
project(embed LANGUAGES C)

find_package(relata 0.1 REQUIRED)
add_executable(embed embed.c)
target_link_libraries(embed PRIVATE relata::relata)
