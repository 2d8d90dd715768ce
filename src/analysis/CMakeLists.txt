file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
shtc_add_layer(analysis SOURCES ${sources} USES shtc_scheme)
