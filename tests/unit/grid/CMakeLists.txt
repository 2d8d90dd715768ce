shtc_add_unit_test(partition SOURCES test_partition.c USES shtc_grid)
shtc_add_unit_test(delta_quadrature SOURCES test_delta_quadrature.c USES shtc_grid)
