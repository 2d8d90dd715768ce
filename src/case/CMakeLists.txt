file(GLOB sources CONFIGURE_DEPENDS *.c)
shtc_add_layer(case SOURCES ${sources} USES shtc_io PkgConfig::YAML)
