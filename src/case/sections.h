/* Each key has a function that checks its node, stores the value in the case, and records it for
 * the text of the case as run. */
#ifndef SHTC_CASE_SECTIONS_H
#define SHTC_CASE_SECTIONS_H

#include "case/settings.h"
#include "case/values.h"

/* read_system.c. The rates are read once the parameters and materials are known. */
shtc_read_function shtc_read_system;
shtc_status shtc_reader_define_system(shtc_reader *reader);

/* read_model.c */
shtc_read_function shtc_read_energy, shtc_read_parameters, shtc_read_materials;
shtc_status shtc_reader_create_energy(shtc_reader *reader);
shtc_status shtc_reader_check_unused(shtc_reader *reader);

/* read_grid.c */
shtc_read_function shtc_read_cells, shtc_read_lower, shtc_read_upper, shtc_read_boundary,
    shtc_read_pml_cells, shtc_read_smoothing;

/* read_dispersion.c, read_absorption.c and medium.c. The last replaces the case's system. */
shtc_read_function shtc_read_conductivity, shtc_read_epsilon0, shtc_read_poles,
    shtc_read_absorption;
shtc_status shtc_reader_add_medium(shtc_reader *reader);

/* read_scheme.c */
shtc_read_function shtc_read_scheme_name, shtc_read_order, shtc_read_time_order, shtc_read_flux,
    shtc_read_relaxation, shtc_read_preconditioner, shtc_read_dissipation, shtc_read_end,
    shtc_read_dt, shtc_read_cfl;

/* read_fields.c */
shtc_read_function shtc_read_initial, shtc_read_exact, shtc_read_sources;
/* A formula in position or a dataset, recorded under `name`. `text` is NULL for a dataset. */
shtc_status shtc_read_data(shtc_reader *reader, const shtc_tree *node, const char *name,
                           shtc_case_data *data, const char **text);

/* read_output.c */
shtc_read_function shtc_read_directory, shtc_read_every, shtc_read_times,
    shtc_read_diagnostics_every, shtc_read_fields, shtc_read_stride, shtc_read_box, shtc_read_plane,
    shtc_read_precision, shtc_read_probes_every;

/* read_region.c. A box starts as the whole domain, and a plane cuts it. Each sets `spelt` only if
 * the node, which for a box may be NULL, says something. */
shtc_status shtc_select_box(shtc_reader *reader, const shtc_tree *node, shtc_selection *box,
                            const char **spelt);
shtc_status shtc_select_plane(shtc_reader *reader, const shtc_tree *node, const char *box_name,
                              shtc_selection *box, const char **spelt);

/* read_probes.c. The name of a probe or a monitor becomes part of other names; `use` says how. */
shtc_read_function shtc_read_probes;
shtc_status shtc_check_entry_name(shtc_reader *reader, const shtc_tree *node, const char *use);

/* read_monitors.c */
shtc_read_function shtc_read_monitors;

/* read_checkpoint.c */
shtc_read_function shtc_read_every_steps, shtc_read_every_wall, shtc_read_keep;

#endif
