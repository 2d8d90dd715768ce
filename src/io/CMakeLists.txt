shtc_add_layer(io
  SOURCES array.c attribute.c checkpoint.c checkpoint_read.c compare.c contents.c
          contents_create.c contents_read.c dataset.c describe.c driver.c file.c folder.c h5.c
          json.c lock.c numbered.c selection.c snapshot.c store.c table.c xdmf.c
  USES shtc_analysis ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES})
target_include_directories(shtc_io SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
