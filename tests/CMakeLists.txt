set(SHTC_TEST_ENVIRONMENT
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_pml=ob1 OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_hwloc_base_binding_policy=none OPENBLAS_NUM_THREADS=1
    SHTC_BUILD_DIR=${PROJECT_BINARY_DIR} SHTC_MPIEXEC=${MPIEXEC_EXECUTABLE})

# Adds the test LABEL_NAME. It gets a session folder of its own: Open MPI programs that share one
# may remove it while another starts.
function(shtc_add_test label name)
  set(session ${PROJECT_BINARY_DIR}/tests/sessions/${label}_${name})
  file(MAKE_DIRECTORY ${session})
  add_test(NAME ${label}_${name} COMMAND ${ARGN})
  set_tests_properties(
    ${label}_${name} PROPERTIES LABELS ${label} ENVIRONMENT
                                "${SHTC_TEST_ENVIRONMENT};OMPI_MCA_orte_tmpdir_base=${session}")
endfunction()

# shtc_add_unit_test(NAME SOURCES file... USES target... [RANKS n...]) makes a cmocka program,
# and runs it directly or on each of the rank counts.
function(shtc_add_unit_test name)
  cmake_parse_arguments(TEST "" "" "SOURCES;USES;RANKS" ${ARGN})
  add_executable(test_${name} ${TEST_SOURCES})
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests/unit)
  target_compile_definitions(test_${name} PRIVATE SHTC_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(test_${name} PRIVATE ${TEST_USES} PkgConfig::CMOCKA)
  if(NOT TEST_RANKS)
    shtc_add_test(unit ${name} test_${name})
  endif()
  foreach(ranks ${TEST_RANKS})
    shtc_add_test(unit ${name}_on_${ranks} ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
                  $<TARGET_FILE:test_${name}>)
  endforeach()
endfunction()

pkg_check_modules(CMOCKA QUIET IMPORTED_TARGET cmocka)
if(CMOCKA_FOUND)
  file(GLOB suites CONFIGURE_DEPENDS unit/*/CMakeLists.txt)
  foreach(suite ${suites})
    get_filename_component(folder ${suite} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
else()
  message(STATUS "No cmocka: leaving out the unit tests")
endif()

# Debian's modules belong to /usr/bin/python3, which need not be first on the PATH.
set(python)
foreach(candidate /usr/bin/python3 python3)
  if(NOT python)
    execute_process(
      COMMAND ${candidate} -c "import importlib.util as u; assert u.find_spec('pytest')"
      RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
    if(NOT failed)
      set(python ${candidate})
    endif()
  endif()
endforeach()
if(python)
  file(GLOB files CONFIGURE_DEPENDS system/test_*.py)
  foreach(file ${files})
    string(REGEX REPLACE ".*/test_(.*)\\.py$" "\\1" name ${file})
    shtc_add_test(system ${name} ${python} -m pytest -q -p no:cacheprovider --tell-skipped ${file})
    set_tests_properties(system_${name} PROPERTIES SKIP_RETURN_CODE 77)
  endforeach()
else()
  message(STATUS "No pytest: leaving out the system tests")
endif()

add_subdirectory(benchmark)

# Without libFuzzer, these are only listed for the linter.
file(GLOB targets CONFIGURE_DEPENDS fuzz/*.c)
foreach(source ${targets})
  get_filename_component(name ${source} NAME_WE)
  if(SHTC_FUZZ)
    add_executable(fuzz_${name} ${source})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${name} OBJECT EXCLUDE_FROM_ALL ${source})
  endif()
  target_link_libraries(fuzz_${name} PRIVATE shtc_case)
endforeach()

# For the linter too: the tests build the example against an installed copy.
add_library(example OBJECT EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/examples/library/pulse.c)
target_link_libraries(example PRIVATE shtc)
