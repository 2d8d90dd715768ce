file(GLOB sources CONFIGURE_DEPENDS *.c)
shtc_add_layer(medium SOURCES ${sources} USES shtc_grid)
