/* What a run remembers of its own output. A checkpoint stores it beside the solver's records. */
#ifndef SHTC_RUN_JOURNAL_H
#define SHTC_RUN_JOURNAL_H

#include "analysis/grid_scale.h"
#include "case/case.h"
#include "io/header.h"

enum { SHTC_MAX_COLUMNS = 9 + SHTC_MAX_INVOLUTIONS + 2 * SHTC_MAX_COMPONENTS };

enum { SHTC_ADDED_COLUMNS = 1 }; /* at the end of a row, since the first release */

/* What the relative columns are measured against. Each row starts from the last regular row's. */
typedef struct {
    double coming_work, work_then; /* the latest look ahead, and the largest work at its time */
    double wave_energy[2];         /* the peaks of shtc_grid_scale_measure */
    double least_grid_scale;       /* that is not 0 */
} shtc_yardsticks;

/* A row of diagnostics.csv, after its `step`. */
typedef struct {
    int count;
    struct {
        char name[32];
        double value;
        bool is_error;
    } columns[SHTC_MAX_COLUMNS];
    shtc_yardsticks yardsticks;
    shtc_short_waves short_waves;
} shtc_diagnostics;

/* All are doubles, as in the file. */
typedef struct {
    double snapshot_count;
    double snapshot_step, row_step;                  /* of the latest ones, or -1 */
    double dt, picard_iterations, linear_iterations; /* of the latest step */
    double case_dt;                                  /* time.dt, or 0 */
    double energy_error;                             /* in the latest row */
    double lacks_probes;                             /* 1 if the latest step has no row of them */
    double largest[SHTC_MAX_COLUMNS];                /* magnitudes of the errors, by column */
    shtc_yardsticks yardsticks;
    double warned_of_sources, warned_of_signals, warned_of_grid_scale; /* 1 or 0 */
} shtc_journal;

/* The grid_scale that draws a warning. docs/resolution.md states it. */
#define SHTC_GRID_SCALE_LEVEL 0.03

enum { SHTC_MAX_JOURNAL_NUMBERS = 17 + SHTC_MAX_COLUMNS };

/* Collective. */
void shtc_diagnostics_measure(const shtc_case *the_case, shtc_grid_scale *gauge,
                              const shtc_journal *journal, shtc_diagnostics *row);

/* NULL if there is no such column. */
const double *shtc_diagnostics_find(const shtc_diagnostics *row, const char *name);

/* The journal of a folder that holds nothing yet. */
void shtc_journal_forget_output(shtc_journal *journal);

/* A row that is there only because the run ends is not `regular`, and leaves later rows alone. */
void shtc_journal_enter_row(shtc_journal *journal, int64_t step, bool regular,
                            const shtc_diagnostics *row);

/* The row is that of the checkpoint's state. Numbers that are absent keep their values, or take
 * those that the release which wrote it implies. */
shtc_numbers shtc_journal_store(shtc_journal *journal, const shtc_diagnostics *row,
                                shtc_number items[SHTC_MAX_JOURNAL_NUMBERS]);
void shtc_journal_load(shtc_journal *journal, const shtc_diagnostics *row,
                       const shtc_numbers *numbers);

#endif
