cmake_minimum_required(VERSION 3.18)
project(shtc VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Structure-preserving solver for nonlinear wave systems")

option(SHTC_WERROR "Treat compiler warnings as errors" OFF)
option(SHTC_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(SHTC_WITH_FFTW "Use FFTW, where found, for the large-step preconditioner" ON)
option(SHTC_BUILD_TESTS "Build the tests, as far as cmocka and pytest are found" ON)
option(SHTC_FUZZ "Build the fuzzers of tests/fuzz, under the sanitizers (needs clang)" OFF)
set(SHTC_PETSC_PACKAGE "petsc;PETSc" CACHE STRING "PETSc's name for pkg-config")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)

# Each layer may include only from those before it.
foreach(layer base formula model grid medium sweep scheme analysis io case run cli tools)
  add_subdirectory(src/${layer})
endforeach()

include(cmake/Install.cmake)

if(SHTC_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
