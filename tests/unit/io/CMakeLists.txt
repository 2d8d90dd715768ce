shtc_add_unit_test(io_selection SOURCES selection.c USES shtc_io)
shtc_add_unit_test(io_slabs SOURCES slabs.c USES shtc_io)
shtc_add_unit_test(io_text_files SOURCES text_files.c USES shtc_io)
shtc_add_unit_test(io_folder SOURCES folder.c USES shtc_io)
shtc_add_unit_test(io_checkpoint SOURCES checkpoint.c USES shtc_io RANKS 1 2 3)

# For tests/system/test_storage.py.
add_library(faulty_storage MODULE faulty_storage.c)
set_target_properties(faulty_storage PROPERTIES C_VISIBILITY_PRESET default)
target_link_libraries(faulty_storage PRIVATE ${CMAKE_DL_LIBS})

# For tests/system/test_large_jobs.py. Not every Open MPI installs its inner headers.
find_path(OMPI_INNER_HEADERS ompi/mca/pml/pml.h HINTS ${MPI_C_INCLUDE_DIRS} PATH_SUFFIXES openmpi
          NO_DEFAULT_PATH)
if(OMPI_INNER_HEADERS)
  add_library(counted_storage MODULE counted_storage.c)
  set_target_properties(counted_storage PROPERTIES C_VISIBILITY_PRESET default)
  target_include_directories(counted_storage SYSTEM PRIVATE ${OMPI_INNER_HEADERS}
                                                            ${HDF5_INCLUDE_DIRS})
  target_link_libraries(counted_storage PRIVATE MPI::MPI_C ${HDF5_LIBRARIES} ${CMAKE_DL_LIBS})
endif()
