/* The parts of a simulation, for the files that implement shtc.h. */
#ifndef SHTC_RUN_SIMULATION_H
#define SHTC_RUN_SIMULATION_H

#include "run/meter.h"
#include "run/monitors.h"
#include "run/recorder.h"
#include "run/schedule.h"
#include "run/watch.h"
#include "shtc.h"

typedef enum { SHTC_FROM_INITIAL_DATA, SHTC_RESUMED, SHTC_BRANCHED } shtc_origin;

/* Nothing in the output folder is written or removed before a simulation is under way. */
typedef enum { SHTC_READY, SHTC_UNDER_WAY, SHTC_FINISHED, SHTC_FAILED } shtc_stage;

enum {
    SHTC_FIRST_MATERIAL_DATASET = SHTC_MAX_COMPONENTS + SHTC_MAX_FIELDS,
    SHTC_MAX_INITIAL_DATASETS = SHTC_FIRST_MATERIAL_DATASET + SHTC_MAX_MATERIALS
};

typedef struct {
    shtc_callback *call;
    void *context;
} shtc_hook;

struct shtc_simulation {
    MPI_Comm comm;          /* a duplicate of the caller's */
    shtc_listener listener; /* deaf but on rank 0 */
    shtc_case *the_case;
    shtc_solver *solver;
    shtc_state *state;
    shtc_folder *folder;

    shtc_origin origin;
    shtc_stage stage;
    shtc_error failure;
    bool edited;             /* the caller has set fields, which are not checked yet */
    bool saved;              /* the latest checkpoint holds the present state and output state */
    int64_t checkpoint_step; /* of the folder's latest checkpoint, or -1 */
    int64_t step_warnings;
    double initial_checksums[SHTC_MAX_INITIAL_DATASETS]; /* see run/initial.h; 0 if unknown */

    shtc_schedule schedule;
    double next_snapshot;
    shtc_recorder recorder;
    shtc_monitors monitors;
    shtc_watch watch;
    shtc_meter meter;
    shtc_progress progress;

    shtc_hook *hooks;
    int hook_count;
    bool in_hook;
};

/* Collective. Checks the fields that the caller has set, if any, before they are used. */
shtc_status shtc_simulation_settle(shtc_simulation *simulation, shtc_error *error);

/* Collective. Comes before any use of the state after a step. A failure ends the simulation. */
shtc_status shtc_simulation_complete(shtc_simulation *simulation, shtc_purpose purpose,
                                     shtc_error *error);

#endif
