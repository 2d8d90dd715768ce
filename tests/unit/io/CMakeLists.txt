shtc_add_unit_test(io_selection SOURCES selection.c USES shtc_io)
shtc_add_unit_test(io_text_files SOURCES text_files.c USES shtc_io)
shtc_add_unit_test(io_folder SOURCES folder.c USES shtc_io)
shtc_add_unit_test(io_checkpoint SOURCES checkpoint.c USES shtc_io RANKS 1 2 3)
