find_package(PkgConfig REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)

# Cluster modules announce PETSc through these two variables.
if(DEFINED ENV{PETSC_DIR})
  set(ENV{PKG_CONFIG_PATH}
      "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}/lib/pkgconfig:$ENV{PETSC_DIR}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
endif()
list(TRANSFORM SHTC_PETSC_PACKAGE APPEND ">=3.18" OUTPUT_VARIABLE petsc_packages)
pkg_search_module(PETSC IMPORTED_TARGET ${petsc_packages})
if(NOT PETSC_FOUND)
  message(FATAL_ERROR "Found no PETSc 3.18 or later. Load its module, or set PETSC_DIR (and "
                      "PETSC_ARCH) in the environment.")
endif()

set(HDF5_PREFER_PARALLEL ON)
# FindHDF5 tries h5pcc on a file in the build folder, and h5pcc splits a path at its spaces.
set(binary_dir ${CMAKE_CURRENT_BINARY_DIR})
execute_process(COMMAND mktemp -d OUTPUT_VARIABLE scratch OUTPUT_STRIP_TRAILING_WHITESPACE)
if(scratch)
  set(CMAKE_CURRENT_BINARY_DIR ${scratch})
endif()
find_package(HDF5 COMPONENTS C HL)
set(CMAKE_CURRENT_BINARY_DIR ${binary_dir})
if(scratch)
  file(REMOVE_RECURSE ${scratch})
endif()
if(NOT HDF5_FOUND OR NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "Found no parallel HDF5 with its high-level library. Load its module, or set "
                      "HDF5_ROOT, and configure a new folder.")
endif()

pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
if(SHTC_WITH_FFTW)
  pkg_check_modules(FFTW IMPORTED_TARGET fftw3)
else()
  set(FFTW_FOUND OFF) # an earlier configuration may have cached it
endif()
