shtc_add_unit_test(smooth SOURCES test_smooth.c USES shtc_medium)
