file(GLOB sources CONFIGURE_DEPENDS *.c)
shtc_add_layer(sweep SOURCES ${sources} USES shtc_grid ${CMAKE_DL_LIBS})
