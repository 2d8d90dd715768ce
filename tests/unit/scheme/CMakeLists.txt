shtc_add_unit_test(identities SOURCES test_identities.c USES shtc_analysis RANKS 1 3)
