file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
shtc_add_layer(scheme SOURCES ${sources} USES shtc_sweep shtc_medium)
