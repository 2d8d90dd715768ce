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
find_package(HDF5 REQUIRED COMPONENTS C HL)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "The HDF5 found is serial. Load a parallel one, or set HDF5_ROOT.")
endif()

pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
if(SHTC_WITH_FFTW)
  pkg_check_modules(FFTW IMPORTED_TARGET fftw3)
else()
  set(FFTW_FOUND OFF) # an earlier configuration may have cached it
endif()
