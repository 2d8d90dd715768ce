cmake_minimum_required(VERSION 3.18)
project(shtc VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Structure-preserving solver for nonlinear wave systems")

option(SHTC_WERROR "Treat compiler warnings as errors" OFF)
option(SHTC_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(SHTC_WITH_FFTW "Use FFTW, where found, for the large-step preconditioner" ON)
option(SHTC_BUILD_TESTS "Build the tests where cmocka is found" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)

# Each layer may include only from those before it.
foreach(layer base formula model grid scheme analysis io case run cli tools)
  if(EXISTS ${PROJECT_SOURCE_DIR}/src/${layer}/CMakeLists.txt)
    add_subdirectory(src/${layer})
  endif()
endforeach()

if(SHTC_BUILD_TESTS AND CMOCKA_FOUND)
  enable_testing()
  add_subdirectory(tests)
endif()
