shtc_add_unit_test(run_parts SOURCES test_parts.c USES shtc_run)
shtc_add_unit_test(run_library SOURCES test_library.c USES shtc PkgConfig::PETSC m RANKS 1 3)
shtc_add_unit_test(run_scarcity SOURCES test_scarcity.c USES shtc_run)
target_link_options(test_run_scarcity PRIVATE
  LINKER:--wrap=shtc_graph_reach,--wrap=shtc_graph_inputs)
