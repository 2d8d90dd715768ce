#include "run/recorder.h"

#include <stdlib.h>
#include <string.h>

#include "io/file.h"
#include "io/folder.h"

/* The time, then each probe's state and duals. */
static int probe_column_count(const shtc_case *the_case) {
    return 1 + the_case->probe_count * 2 * the_case->problem.system->component_count;
}

shtc_status shtc_recorder_create(const shtc_case *the_case, const shtc_state *state,
                                 shtc_recorder *recorder, shtc_error *error) {
    *recorder = (shtc_recorder){.the_case = the_case, .state = state};
    shtc_journal_forget_output(&recorder->journal);
    if (the_case->probe_count == 0)
        return SHTC_OK;
    return shtc_probes_create(state, the_case->probe_count, the_case->probe_positions,
                              &recorder->probes, error);
}

void shtc_recorder_destroy(shtc_recorder *recorder) {
    shtc_recorder_deliver_probes(recorder);
    shtc_table_close(recorder->diagnostics_table);
    shtc_table_close(recorder->probe_table);
    if (recorder->series)
        shtc_series_close(recorder->series);
    shtc_probes_destroy(recorder->probes);
}

static shtc_status open_table(const shtc_recorder *recorder, const char *name,
                              const char *const *columns, int count, shtc_table **table,
                              shtc_error *error) {
    const shtc_table_spec spec = {recorder->the_case->output.directory, name, columns, count};
    const int64_t last_step = recorder->journal.row_step < 0 ? -1 : recorder->state->step;
    return shtc_table_open(&spec, last_step, table, error);
}

static shtc_status open_diagnostics(shtc_recorder *recorder, shtc_error *error) {
    const char *columns[SHTC_MAX_COLUMNS];
    for (int i = 0; i < recorder->row.count; i++)
        columns[i] = recorder->row.columns[i].name;
    return open_table(recorder, SHTC_DIAGNOSTICS_FILE, columns, recorder->row.count,
                      &recorder->diagnostics_table, error);
}

/* One after the other, each with its NUL. */
static void name_probe_columns(const shtc_case *the_case, shtc_text *names) {
    const shtc_component *components = the_case->problem.system->components;
    const int n = the_case->problem.system->component_count;
    shtc_text_append_bytes(names, "time", sizeof "time");
    for (int probe = 0; probe < the_case->probe_count; probe++)
        for (int c = 0; c < 2 * n; c++) {
            shtc_text_append(names, "%s.%s", the_case->probe_names[probe],
                             c < n ? components[c].name : components[c - n].dual);
            shtc_text_append_bytes(names, "", 1);
        }
}

static shtc_status open_probes(shtc_recorder *recorder, shtc_error *error) {
    const int count = probe_column_count(recorder->the_case);
    const char **columns = calloc(count, sizeof *columns);
    shtc_text names = {0};
    name_probe_columns(recorder->the_case, &names);
    shtc_status status = columns && !names.failed ? SHTC_OK : shtc_fail_memory(error);
    if (status == SHTC_OK) {
        for (int i = 0; i < count; i++)
            columns[i] = i == 0 ? names.data : strchr(columns[i - 1], '\0') + 1;
        status =
            open_table(recorder, SHTC_PROBES_FILE, columns, count, &recorder->probe_table, error);
    }
    shtc_text_free(&names);
    free(columns);
    return status;
}

static shtc_status open_text_files(shtc_recorder *recorder, shtc_error *error) {
    SHTC_TRY(open_diagnostics(recorder, error));
    if (recorder->probes)
        SHTC_TRY(open_probes(recorder, error));
    const shtc_case *the_case = recorder->the_case;
    const shtc_text text = {.data = (char *)the_case->text, .length = strlen(the_case->text)};
    return shtc_file_replace(the_case->output.directory, SHTC_CASE_FILE, &text, error);
}

shtc_status shtc_recorder_open(shtc_recorder *recorder, shtc_error *error) {
    const shtc_team *team = &recorder->state->grid->team;
    SHTC_TRY(shtc_agree(team->comm, team->rank == 0 ? open_text_files(recorder, error) : SHTC_OK,
                        error));
    const shtc_case *the_case = recorder->the_case;
    const shtc_series_spec spec = {.folder = the_case->output.directory,
                                   .state = recorder->state,
                                   .selection = the_case->output.selection,
                                   .case_text = the_case->text};
    return shtc_series_open(&spec, (int64_t)recorder->journal.snapshot_count, &recorder->series,
                            error);
}

void shtc_recorder_measure(shtc_recorder *recorder) {
    shtc_diagnostics_measure(recorder->the_case, recorder->state, &recorder->journal,
                             &recorder->row);
}

/* The other ranks hear of a failure later, which saves a reduction for every row. */
static void append(shtc_recorder *recorder, shtc_table *table, int64_t step, const double *values) {
    shtc_error repeated_by_sync;
    if (table && shtc_table_append(table, step, values, &repeated_by_sync))
        recorder->write_failed = true;
}

void shtc_recorder_add_diagnostics(shtc_recorder *recorder) {
    shtc_recorder_measure(recorder);
    shtc_journal_enter_row(&recorder->journal, recorder->state->step, &recorder->row);
    double values[SHTC_MAX_COLUMNS];
    for (int i = 0; i < recorder->row.count; i++)
        values[i] = recorder->row.columns[i].value;
    append(recorder, recorder->diagnostics_table, recorder->state->step, values);
}

void shtc_recorder_add_probes(shtc_recorder *recorder) {
    recorder->journal.lacks_probes = false;
    if (shtc_probes_sample(recorder->probes))
        shtc_recorder_deliver_probes(recorder);
}

static void append_probes(int64_t step, const double *row, void *context) {
    shtc_recorder *recorder = context;
    append(recorder, recorder->probe_table, step, row);
}

void shtc_recorder_deliver_probes(shtc_recorder *recorder) {
    if (recorder->probes)
        shtc_probes_deliver(recorder->probes, append_probes, recorder);
}

shtc_status shtc_recorder_add_snapshot(shtc_recorder *recorder, shtc_error *error) {
    SHTC_TRY(shtc_series_write(recorder->series, error));
    recorder->journal.snapshot_count = (double)shtc_series_count(recorder->series);
    recorder->journal.snapshot_step = (double)recorder->state->step;
    return SHTC_OK;
}

shtc_status shtc_recorder_sync(shtc_recorder *recorder, shtc_error *error) {
    shtc_recorder_deliver_probes(recorder);
    shtc_status status = SHTC_OK;
    if (recorder->diagnostics_table)
        status = shtc_table_sync(recorder->diagnostics_table, error);
    if (recorder->probe_table && status == SHTC_OK)
        status = shtc_table_sync(recorder->probe_table, error);
    return shtc_agree(recorder->state->grid->team.comm, status, error);
}
