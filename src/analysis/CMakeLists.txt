shtc_add_layer(analysis SOURCES diagnostics.c probes.c quantity.c USES shtc_scheme)
