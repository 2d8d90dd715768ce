/* A run's tables and snapshots. Calls that take an error are collective. */
#ifndef SHTC_RUN_RECORDER_H
#define SHTC_RUN_RECORDER_H

#include "analysis/probes.h"
#include "io/snapshot.h"
#include "io/table.h"
#include "run/output_state.h"

typedef struct {
    const shtc_case *the_case;
    const shtc_state *state;
    shtc_output_state output_state;
    shtc_diagnostics row; /* the latest that was measured */
    shtc_grid_scale gauge;
    shtc_probes *probes;
    shtc_series *series;
    shtc_given_material materials[SHTC_MAX_MATERIALS]; /* see shtc_materials_keep_shown */

    /* On rank 0. */
    shtc_table *diagnostics_table, *probe_table;
    bool write_failed; /* shtc_recorder_sync tells why */
} shtc_recorder;

/* The arrays that it and the monitors keep on the largest rank. */
int64_t shtc_recorder_bytes(const shtc_case *the_case, const shtc_partition *partition);

/* Touches no file. Borrows the case and the state. */
shtc_status shtc_recorder_create(const shtc_case *the_case, const shtc_state *state,
                                 shtc_recorder *recorder, shtc_error *error);

/* Collective. Accepts a zeroed struct. */
void shtc_recorder_destroy(shtc_recorder *recorder);

/* Writes case.yaml, and cuts tables and snapshots back to what the output state knows of. */
shtc_status shtc_recorder_open(shtc_recorder *recorder, shtc_error *error);

/* Collective. Measures the state into `row`. */
void shtc_recorder_measure(shtc_recorder *recorder);

/* Collective. Each adds the present state. */
void shtc_recorder_add_diagnostics(shtc_recorder *recorder);
void shtc_recorder_add_probes(shtc_recorder *recorder);
shtc_status shtc_recorder_add_snapshot(shtc_recorder *recorder, shtc_error *error);

/* Collective. Writes the rows of probes that wait in their batch. */
void shtc_recorder_deliver_probes(shtc_recorder *recorder);

/* Puts the tables on the disk, with all their rows. */
shtc_status shtc_recorder_sync(shtc_recorder *recorder, shtc_error *error);

#endif
