file(GLOB sources CONFIGURE_DEPENDS *.c)
shtc_add_layer(model SOURCES ${sources} USES shtc_formula)
