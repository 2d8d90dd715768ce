shtc_add_unit_test(io_selection SOURCES selection.c USES shtc_io)
shtc_add_unit_test(io_text_files SOURCES text_files.c USES shtc_io)
shtc_add_unit_test(io_folder SOURCES folder.c USES shtc_io)
shtc_add_unit_test(io_checkpoint SOURCES checkpoint.c USES shtc_io RANKS 1 2 3)

# For tests/system/test_storage.py.
add_library(faulty_storage MODULE faulty_storage.c)
set_target_properties(faulty_storage PROPERTIES C_VISIBILITY_PRESET default)
target_link_libraries(faulty_storage PRIVATE ${CMAKE_DL_LIBS})
