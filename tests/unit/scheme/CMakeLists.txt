shtc_add_unit_test(identities SOURCES test_identities.c USES shtc_analysis RANKS 1 3)
shtc_add_unit_test(pointwise SOURCES test_pointwise.c USES shtc_scheme)
shtc_add_unit_test(random_systems SOURCES test_random_systems.c USES shtc_analysis RANKS 1 3)
