/* The columns of diagnostics.csv. */
#ifndef SHTC_RUN_DIAGNOSTICS_ROW_H
#define SHTC_RUN_DIAGNOSTICS_ROW_H

#include "analysis/grid_scale.h"
#include "case/case.h"

enum { SHTC_MAX_COLUMNS = 10 + SHTC_MAX_INVOLUTIONS + 2 * SHTC_MAX_COMPONENTS };

enum { SHTC_ADDED_COLUMNS = 1 }; /* at the end of a row, since the first release */

/* What the relative columns are measured against. Each row starts from the last regular row's. */
typedef struct {
    double coming_work, work_then; /* the latest look ahead, and the largest work at its time */
    double wave_energy[2];         /* the peaks of shtc_grid_scale_measure */
    double given_grid_scale;       /* the largest at the start, and while sources set in */
    double row_work;               /* the largest work at the time of the row */
} shtc_yardsticks;

/* A row of diagnostics.csv, after its `step`. */
typedef struct {
    int count;
    struct {
        char name[sizeof "error_max_" + SHTC_SYMBOL_SIZE];
        double value;
        bool is_error;
    } columns[SHTC_MAX_COLUMNS];
    shtc_yardsticks yardsticks;
    shtc_short_waves short_waves;
} shtc_diagnostics;

typedef struct {
    double dt, picard_iterations, linear_iterations;
} shtc_latest_step;

/* Collective. */
void shtc_diagnostics_measure(const shtc_case *the_case, shtc_grid_scale *gauge,
                              shtc_latest_step latest, shtc_yardsticks yardsticks,
                              shtc_diagnostics *row);

/* NULL if there is no such column. */
const double *shtc_diagnostics_find(const shtc_diagnostics *row, const char *name);

#endif
