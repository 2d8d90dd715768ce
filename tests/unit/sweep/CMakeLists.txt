shtc_add_unit_test(kernel_cache SOURCES test_kernel_cache.c USES shtc_sweep)
