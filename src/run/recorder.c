#include "run/recorder.h"

#include <stdlib.h>
#include <string.h>

#include "io/file.h"
#include "io/folder.h"
#include "run/materials.h"
#include "run/monitors.h"

/* The time, then each probe's state and duals. */
static int probe_column_count(const shtc_case *the_case) {
    return 1 + the_case->probe_count * 2 * the_case->problem.system->component_count;
}

int64_t shtc_recorder_bytes(const shtc_case *the_case, const shtc_partition *partition) {
    const shtc_problem *problem = &the_case->problem;
    return shtc_grid_scale_bytes(&problem->domain, partition, problem->method.order / 2) +
           shtc_materials_shown_bytes(the_case, partition) +
           shtc_monitors_forecast(the_case, partition).memory;
}

shtc_status shtc_recorder_create(const shtc_case *the_case, const shtc_state *state,
                                 shtc_recorder *recorder, shtc_error *error) {
    *recorder = (shtc_recorder){.the_case = the_case, .state = state};
    shtc_output_state_clear(&recorder->output_state);
    SHTC_TRY(shtc_grid_scale_create(state, &recorder->gauge, error));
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
    shtc_grid_scale_destroy(&recorder->gauge);
    for (int m = 0; m < SHTC_MAX_MATERIALS; m++)
        shtc_field_destroy(&recorder->materials[m].voxels);
}

/* The last step whose rows stay in the tables. */
static int64_t last_kept(const shtc_recorder *recorder) {
    return recorder->output_state.row_step < 0 ? -1 : recorder->state->step;
}

static shtc_status open_diagnostics(shtc_recorder *recorder, shtc_error *error) {
    const char *columns[SHTC_MAX_COLUMNS];
    for (int i = 0; i < recorder->row.count; i++)
        columns[i] = recorder->row.columns[i].name;
    const shtc_table_spec spec = {recorder->the_case->output.directory, SHTC_DIAGNOSTICS_FILE,
                                  columns, recorder->row.count};
    return shtc_table_open_grown(&spec, SHTC_ADDED_COLUMNS, last_kept(recorder),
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
        const shtc_table_spec spec = {recorder->the_case->output.directory, SHTC_PROBES_FILE,
                                      columns, count};
        status = shtc_table_open(&spec, last_kept(recorder), &recorder->probe_table, error);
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
                                   .case_text = the_case->text,
                                   .materials = recorder->materials};
    return shtc_series_open(&spec, (int64_t)recorder->output_state.snapshot_count,
                            &recorder->series, error);
}

void shtc_recorder_measure(shtc_recorder *recorder) {
    shtc_diagnostics_measure(recorder->the_case, &recorder->gauge, recorder->output_state.latest,
                             recorder->output_state.yardsticks, &recorder->row);
}

/* The other ranks hear of a failure later, which saves a reduction for every row. */
static void append(shtc_recorder *recorder, shtc_table *table, int64_t step, const double *values) {
    shtc_error repeated_by_sync;
    if (table && shtc_table_append(table, step, values, &repeated_by_sync))
        recorder->write_failed = true;
}

void shtc_recorder_add_diagnostics(shtc_recorder *recorder) {
    shtc_recorder_measure(recorder);
    const int64_t step = recorder->state->step;
    shtc_output_state_enter_row(&recorder->output_state, step,
                                step % recorder->the_case->output.diagnostics_every == 0,
                                &recorder->row);
    double values[SHTC_MAX_COLUMNS];
    for (int i = 0; i < recorder->row.count; i++)
        values[i] = recorder->row.columns[i].value;
    append(recorder, recorder->diagnostics_table, step, values);
}

void shtc_recorder_add_probes(shtc_recorder *recorder) {
    recorder->output_state.lacks_probes = false;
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
    recorder->output_state.snapshot_count = (double)shtc_series_count(recorder->series);
    recorder->output_state.snapshot_step = (double)recorder->state->step;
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
