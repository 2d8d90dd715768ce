/* What a run remembers of its own output. A checkpoint stores it beside the solver's records. */
#ifndef SHTC_RUN_JOURNAL_H
#define SHTC_RUN_JOURNAL_H

#include "case/case.h"
#include "io/header.h"

enum { SHTC_MAX_COLUMNS = 8 + SHTC_MAX_INVOLUTIONS + 2 * SHTC_MAX_COMPONENTS };

/* A row of diagnostics.csv, after its `step`. */
typedef struct {
    int count;
    struct {
        char name[32];
        double value;
        bool is_error;
    } columns[SHTC_MAX_COLUMNS];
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
} shtc_journal;

enum { SHTC_MAX_JOURNAL_NUMBERS = 9 + SHTC_MAX_COLUMNS };

/* Collective. */
void shtc_diagnostics_measure(const shtc_case *the_case, const shtc_state *state,
                              const shtc_journal *journal, shtc_diagnostics *row);

/* NULL if there is no such column. */
const double *shtc_diagnostics_find(const shtc_diagnostics *row, const char *name);

/* The journal of a folder that holds nothing yet. */
void shtc_journal_forget_output(shtc_journal *journal);

void shtc_journal_enter_row(shtc_journal *journal, int64_t step, const shtc_diagnostics *row);

/* Any row of the case serves to name the columns. Numbers that are absent keep their values. */
shtc_numbers shtc_journal_store(shtc_journal *journal, const shtc_diagnostics *row,
                                shtc_number items[SHTC_MAX_JOURNAL_NUMBERS]);
void shtc_journal_load(shtc_journal *journal, const shtc_diagnostics *row,
                       const shtc_numbers *numbers);

#endif
