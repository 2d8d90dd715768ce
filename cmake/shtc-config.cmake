# find_package(shtc) defines the target shtc::shtc.
include(CMakeFindDependencyMacro)
find_dependency(MPI COMPONENTS C)
include("${CMAKE_CURRENT_LIST_DIR}/shtc-targets.cmake")
