/* A simulation's checkpoints: choosing, loading and writing them. Every call is collective. */
#ifndef SHTC_RUN_RESTART_H
#define SHTC_RUN_RESTART_H

#include "io/file.h"
#include "run/simulation.h"

/* The checkpoint that a simulation starts from. Start from {0}, and free the header. */
typedef struct {
    shtc_path_name path;
    shtc_header header;
} shtc_restart;

/* Each sets the simulation's origin, once it has an intact checkpoint that the case can continue.
 * The first leaves it as it is if the locked folder has never had one. */
shtc_status shtc_restart_find_newest(shtc_simulation *simulation, shtc_restart *restart,
                                     shtc_error *error);
shtc_status shtc_restart_find_named(shtc_simulation *simulation, const char *path,
                                    shtc_restart *restart, shtc_error *error);

/* Fills the solver and the output state. */
shtc_status shtc_restart_load(shtc_simulation *simulation, const shtc_restart *restart,
                              shtc_error *error);

/* Does nothing if the latest checkpoint is still current. */
shtc_status shtc_restart_save(shtc_simulation *simulation, shtc_error *error);

#endif
