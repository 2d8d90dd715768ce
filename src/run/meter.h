/* Where one rank's time goes: for summary.json, and as the stages of PETSc's -log_view. */
#ifndef SHTC_RUN_METER_H
#define SHTC_RUN_METER_H

#include "scheme/solver.h"

typedef enum {
    SHTC_SETUP_PHASE,
    SHTC_STEPPING_PHASE,
    SHTC_DIAGNOSTICS_PHASE,
    SHTC_OUTPUT_PHASE,
    SHTC_CHECKPOINT_PHASE,
    SHTC_PHASE_COUNT
} shtc_phase;

typedef struct {
    double started, entered;
    double seconds[SHTC_PHASE_COUNT];
    int stages[SHTC_PHASE_COUNT];

    /* Totals over the steps of this job. */
    int64_t steps, picard_iterations, linear_iterations;
    shtc_traffic traffic;
} shtc_meter;

/* Seconds on a clock that never jumps. */
double shtc_now(void);

const char *shtc_phase_name(shtc_phase phase);

void shtc_meter_start(shtc_meter *meter);

/* Phases do not nest. Leaving one returns the seconds that it took. */
void shtc_meter_enter(shtc_meter *meter, shtc_phase phase);
double shtc_meter_leave(shtc_meter *meter, shtc_phase phase);

/* shtc_solver_step, measured. */
shtc_status shtc_meter_step(shtc_meter *meter, shtc_solver *solver, double limit,
                            shtc_step_report *report, shtc_error *error);

/* shtc_solver_complete, which counts as stepping. */
shtc_status shtc_meter_complete(shtc_meter *meter, shtc_solver *solver, shtc_purpose purpose,
                                shtc_error *error);

#endif
