/* What a run remembers of its own output. A checkpoint stores it beside the solver's records. */
#ifndef SHTC_RUN_OUTPUT_STATE_H
#define SHTC_RUN_OUTPUT_STATE_H

#include "io/header.h"
#include "run/diagnostics_row.h"

/* All are doubles, as in the file. */
typedef struct {
    double snapshot_count;
    double snapshot_step, row_step; /* of the latest ones, or -1 */
    shtc_latest_step latest;
    double case_dt;                   /* time.dt, or 0 */
    double energy_error;              /* in the latest row */
    double lacks_probes;              /* 1 if the latest step has no row of them */
    double largest[SHTC_MAX_COLUMNS]; /* magnitudes of the errors, by column */
    shtc_yardsticks yardsticks;
    double warned_of_sources, warned_of_signals, warned_of_grid_scale; /* 1 or 0 */
} shtc_output_state;

/* The grid_scale that draws a warning. docs/resolution.md states it. */
#define SHTC_GRID_SCALE_LEVEL 0.03

enum { SHTC_MAX_OUTPUT_NUMBERS = 18 + SHTC_MAX_COLUMNS };

/* The output state of a folder that holds nothing yet. */
void shtc_output_state_clear(shtc_output_state *output_state);

/* A row that is there only because the run ends is not `regular`, and leaves later rows alone. */
void shtc_output_state_enter_row(shtc_output_state *output_state, int64_t step, bool regular,
                                 const shtc_diagnostics *row);

shtc_numbers shtc_output_state_store(shtc_output_state *output_state, const shtc_diagnostics *row,
                                     shtc_number items[SHTC_MAX_OUTPUT_NUMBERS]);

/* The row is that of the checkpoint's state. Numbers that are absent keep their values, or take
 * those that the release which wrote it implies. */
void shtc_output_state_load(shtc_output_state *output_state, const shtc_diagnostics *row,
                            const shtc_numbers *numbers);

#endif
