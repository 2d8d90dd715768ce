shtc_add_unit_test(numerics SOURCES test_numerics.c USES shtc_base)
shtc_add_unit_test(decimal SOURCES test_decimal.c USES shtc_base)
