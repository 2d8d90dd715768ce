cmake_minimum_required(VERSION 3.18)
project(pulse LANGUAGES C)

find_package(shtc 1 REQUIRED)
add_executable(pulse pulse.c)
target_link_libraries(pulse PRIVATE shtc::shtc m)
