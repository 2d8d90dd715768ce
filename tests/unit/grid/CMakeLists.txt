shtc_add_unit_test(partition SOURCES test_partition.c USES shtc_grid)
