shtc_add_unit_test(kernel_cache SOURCES test_kernel_cache.c USES shtc_sweep)
shtc_add_unit_test(halos SOURCES test_halos.c USES shtc_sweep RANKS 8)
shtc_add_unit_test(sweeps SOURCES test_sweeps.c USES shtc_sweep)
shtc_add_unit_test(chains SOURCES test_chains.c USES shtc_sweep)
