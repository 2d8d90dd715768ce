set(SHTC_TEST_ENVIRONMENT
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_pml=ob1 OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_hwloc_base_binding_policy=none OPENBLAS_NUM_THREADS=1)

# shtc_add_unit_test(NAME SOURCES file... USES target... [RANKS n...]) makes a cmocka program,
# and runs it directly or on each of the rank counts.
function(shtc_add_unit_test name)
  cmake_parse_arguments(TEST "" "" "SOURCES;USES;RANKS" ${ARGN})
  add_executable(test_${name} ${TEST_SOURCES})
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests/unit)
  target_compile_definitions(test_${name} PRIVATE SHTC_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(test_${name} PRIVATE ${TEST_USES} PkgConfig::CMOCKA)
  set(tests)
  if(NOT TEST_RANKS)
    add_test(NAME ${name} COMMAND test_${name})
    set(tests ${name})
  endif()
  foreach(ranks ${TEST_RANKS})
    add_test(NAME ${name}_on_${ranks}
             COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_${name}>)
    list(APPEND tests ${name}_on_${ranks})
  endforeach()
  set_tests_properties(${tests} PROPERTIES LABELS unit TIMEOUT 300
                                           ENVIRONMENT "${SHTC_TEST_ENVIRONMENT}")
endfunction()

file(GLOB suites CONFIGURE_DEPENDS unit/*/CMakeLists.txt)
foreach(suite ${suites})
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
