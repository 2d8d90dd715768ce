shtc_add_unit_test(numerics SOURCES test_numerics.c USES shtc_base)
