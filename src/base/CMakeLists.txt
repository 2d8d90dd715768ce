file(GLOB sources CONFIGURE_DEPENDS *.c)
shtc_add_layer(base SOURCES ${sources} USES m)
