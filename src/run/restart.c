#include "run/restart.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "io/checkpoint.h"
#include "io/inspect.h"
#include "run/input.h"
#include "run/input_files.h"
#include "run/listener.h"
#include "run/summary.h"

static shtc_status adopt(shtc_simulation *simulation, shtc_restart *restart, shtc_origin origin,
                         shtc_error *error) {
    const shtc_case *the_case = simulation->the_case;
    const char *path = restart->path.text;
    SHTC_TRY(shtc_header_read(simulation->comm, path, &restart->header, error));
    if (restart->header.kind != SHTC_CHECKPOINT)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "%s is a snapshot, not a checkpoint; to start from its fields, name it "
                         "under `initial` as {file: ..., dataset: ...}",
                         path);
    const shtc_continuation how = origin == SHTC_RESUMED ? SHTC_CASE_RESUME : SHTC_CASE_BRANCH;
    const shtc_status status =
        shtc_case_check_continues(the_case, restart->header.case_text, how, error);
    SHTC_TRY(shtc_agree(simulation->comm, status, error));
    if (!shtc_time_reaches(the_case->end_time, restart->header.time)) {
        shtc_error_set(error, SHTC_BAD_INPUT,
                       "the end, %.15g, is before the time of %s, %.15g; choose a later one",
                       the_case->end_time, path, restart->header.time);
        return shtc_input_blame(the_case, "time.end", SHTC_BAD_INPUT, error);
    }
    simulation->origin = origin;
    return SHTC_OK;
}

static shtc_status find_intact(const shtc_simulation *simulation, const int64_t *steps, int count,
                               shtc_path_name *path, shtc_error *error) {
    const char *folder = simulation->the_case->output.directory;
    for (int i = 0; i < count; i++) {
        *path = shtc_checkpoint_path(folder, steps[i]);
        const shtc_status status = shtc_file_verify(simulation->comm, path->text, error);
        if (status != SHTC_FILE_ERROR)
            return status;
        shtc_tell(simulation->listener, SHTC_WARNING, "passing over a checkpoint: %s",
                  error->message);
    }
    return shtc_fail(error, SHTC_FILE_ERROR,
                     "every checkpoint in %s is damaged; restore one, or start again with "
                     "--overwrite in place of --resume",
                     folder);
}

shtc_status shtc_restart_find_newest(shtc_simulation *simulation, shtc_restart *restart,
                                     shtc_error *error) {
    const char *folder = simulation->the_case->output.directory;
    int64_t *steps = NULL;
    int count = 0;
    SHTC_TRY(shtc_checkpoint_list(simulation->comm, folder, &steps, &count, error));
    const shtc_status status =
        count > 0 ? find_intact(simulation, steps, count, &restart->path, error) : SHTC_OK;
    free(steps);
    SHTC_TRY(status);
    if (count > 0)
        return adopt(simulation, restart, SHTC_RESUMED, error);
    if (shtc_summary_recall(simulation->comm, folder).had_checkpoint)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "%s holds results whose checkpoints are gone, so they cannot be resumed; "
                         "choose another --output, or replace them with --overwrite",
                         folder);
    return SHTC_OK;
}

/* Whether `path` is one of the folder's own checkpoints, which replacing it would remove. */
static bool lies_in(const char *path, const char *folder) {
    char *file = realpath(path, NULL);
    char *own = realpath(shtc_path_format("%s/checkpoints", folder).text, NULL);
    const bool inside =
        file && own && strncmp(file, own, strlen(own)) == 0 && file[strlen(own)] == '/';
    free(file);
    free(own);
    return inside;
}

shtc_status shtc_restart_find_named(shtc_simulation *simulation, const char *path,
                                    shtc_restart *restart, shtc_error *error) {
    const char *folder = simulation->the_case->output.directory;
    shtc_status status = SHTC_OK;
    int rank;
    MPI_Comm_rank(simulation->comm, &rank);
    if (rank == 0 && lies_in(path, folder))
        status = shtc_fail(error, SHTC_BAD_INPUT,
                           "a branch needs a folder of its own, and %s belongs to %s; choose "
                           "another --output",
                           path, folder);
    SHTC_TRY(shtc_agree(simulation->comm, status, error));
    SHTC_TRY(shtc_file_verify(simulation->comm, path, error));
    restart->path = shtc_path_format("%s", path);
    return adopt(simulation, restart, SHTC_BRANCHED, error);
}

static shtc_checkpoint checkpoint_of(shtc_simulation *simulation) {
    shtc_checkpoint checkpoint = {.state = simulation->state,
                                  .case_text = simulation->the_case->text};
    checkpoint.records =
        shtc_monitors_records(&simulation->monitors, simulation->solver, &checkpoint.record_count);
    return checkpoint;
}

static shtc_status read_records(shtc_simulation *simulation, const char *path, shtc_error *error) {
    const shtc_checkpoint checkpoint = checkpoint_of(simulation);
    shtc_text notes = {0};
    const shtc_status status = shtc_checkpoint_read(path, &checkpoint, &notes, error);
    shtc_error lost_notes;
    (void)shtc_tell_text(simulation->listener, SHTC_WARNING, &notes, &lost_notes);
    return status;
}

/* Waves may have outgrown time.dt since the start. The uninterrupted run would go on, so we do. */
static shtc_status refresh(shtc_simulation *simulation, const shtc_header *header,
                           shtc_error *error) {
    shtc_fault fault = {.component = -1};
    const shtc_status status =
        shtc_input_blame_fault(simulation->the_case, &fault,
                               shtc_solver_refresh(simulation->solver, &fault, error), error);
    const double dt = simulation->the_case->problem.method.dt;
    const double *earlier_dt = shtc_numbers_find(&header->run_numbers, "case_dt");
    if (status != SHTC_BAD_INPUT || !fault.unstable_step || dt == 0 || !earlier_dt ||
        dt != *earlier_dt)
        return status;
    shtc_tell(simulation->listener, SHTC_WARNING, "%s", error->message);
    return SHTC_OK;
}

shtc_status shtc_restart_load(shtc_simulation *simulation, const shtc_restart *restart,
                              shtc_error *error) {
    SHTC_TRY(read_records(simulation, restart->path.text, error));
    SHTC_TRY(shtc_input_files_check(simulation, &restart->header, error));
    SHTC_TRY(refresh(simulation, &restart->header, error));
    shtc_recorder *recorder = &simulation->recorder;
    shtc_recorder_measure(recorder);
    shtc_output_state_load(&recorder->output_state, &recorder->row, &restart->header.run_numbers);
    simulation->saved = simulation->origin == SHTC_RESUMED;
    if (simulation->saved)
        simulation->checkpoint_step = simulation->state->step;
    else
        shtc_output_state_clear(&recorder->output_state);
    shtc_tell(simulation->listener, SHTC_REPORT, "%s from %s at step %" PRId64 ", time %.6g",
              simulation->saved ? "Resuming" : "Branching", restart->path.text,
              simulation->state->step, simulation->state->time);
    return SHTC_OK;
}

static shtc_status write_checkpoint(shtc_simulation *simulation, shtc_error *error) {
    shtc_recorder *recorder = &simulation->recorder;
    SHTC_TRY(shtc_recorder_sync(recorder, error));
    recorder->output_state.case_dt = simulation->the_case->problem.method.dt;
    shtc_number numbers[SHTC_MAX_OUTPUT_NUMBERS + SHTC_MAX_INITIAL_DATASETS];
    shtc_checkpoint checkpoint = checkpoint_of(simulation);
    checkpoint.run_numbers =
        shtc_output_state_store(&recorder->output_state, &recorder->row, numbers);
    shtc_input_files_store(simulation, &checkpoint.run_numbers);
    const shtc_case *the_case = simulation->the_case;
    return shtc_checkpoint_write(the_case->output.directory, &checkpoint, the_case->checkpoint.keep,
                                 error);
}

shtc_status shtc_restart_save(shtc_simulation *simulation, shtc_error *error) {
    if (simulation->saved)
        return SHTC_OK;
    shtc_meter_enter(&simulation->meter, SHTC_CHECKPOINT_PHASE);
    const shtc_status status = write_checkpoint(simulation, error);
    const double seconds = shtc_meter_leave(&simulation->meter, SHTC_CHECKPOINT_PHASE);
    SHTC_TRY(status);
    shtc_watch_note_checkpoint(&simulation->watch, seconds, shtc_now());
    simulation->saved = true;
    simulation->checkpoint_step = simulation->state->step;
    return SHTC_OK;
}
