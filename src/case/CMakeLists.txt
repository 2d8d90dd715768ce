shtc_add_layer(case
  SOURCES arena.c case.c encoding.c keys.c override.c parse.c read_checkpoint.c read_fields.c
          read_grid.c read_model.c read_output.c read_probes.c read_scheme.c settings.c tree.c
          values.c words.c
  USES shtc_analysis PkgConfig::YAML)
