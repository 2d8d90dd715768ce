/* The checkpoints of a folder, and writing one. */
#include "io/checkpoint.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/inspect.h"
#include "io/numbered.h"
#include "io/record.h"

shtc_path_name shtc_checkpoint_path(const char *folder, int64_t step) {
    return shtc_family_path(&shtc_checkpoint_family, folder, step);
}

static bool is_root(MPI_Comm comm) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    return rank == 0;
}

shtc_status shtc_checkpoint_list(MPI_Comm comm, const char *folder, int64_t **steps, int *count,
                                 shtc_error *error) {
    *steps = NULL;
    *count = 0;
    shtc_status status = SHTC_OK;
    if (is_root(comm))
        status = shtc_family_list(&shtc_checkpoint_family, folder, "", steps, count, error);
    MPI_Bcast(count, 1, MPI_INT, 0, comm);
    if (!is_root(comm)) {
        *steps = calloc(*count + 1, sizeof **steps);
        status = *steps ? SHTC_OK : shtc_fail_memory(error);
    }
    status = shtc_agree(comm, status, error);
    if (status == SHTC_OK && *count > 0)
        MPI_Bcast(*steps, *count, MPI_INT64_T, 0, comm);
    if (status != SHTC_OK) {
        free(*steps);
        *steps = NULL;
        *count = 0;
    }
    return status;
}

shtc_status shtc_checkpoint_set_aside_later(MPI_Comm comm, const char *folder, int64_t step,
                                            shtc_error *error) {
    int64_t *steps = NULL;
    int count = 0;
    shtc_status status = SHTC_OK;
    if (is_root(comm))
        status = shtc_family_list(&shtc_checkpoint_family, folder, "", &steps, &count, error);
    for (int i = 0; status == SHTC_OK && i < count && steps[i] > step; i++) {
        const shtc_path_name path = shtc_checkpoint_path(folder, steps[i]);
        const shtc_path_name aside = shtc_path_format("%s" SHTC_DAMAGED_SUFFIX, path.text);
        if (rename(path.text, aside.text) != 0)
            status = shtc_file_fail(error, "rename", path.text);
    }
    free(steps);
    return shtc_agree(comm, status, error);
}

/* Only intact checkpoints count as kept, so older ones are read again before any is removed. One
 * that cannot be removed harms nothing, and must not stop the run. */
static void prune(MPI_Comm comm, const char *folder, int64_t newest, int keep) {
    int64_t *steps;
    int count, kept = 1;
    shtc_error ignored;
    if (keep <= 0 || shtc_checkpoint_list(comm, folder, &steps, &count, &ignored) != SHTC_OK)
        return;
    for (int i = 0; steps && count > keep && i < count; i++) {
        const shtc_path_name path = shtc_checkpoint_path(folder, steps[i]);
        if (steps[i] >= newest)
            continue;
        if (kept < keep)
            kept += shtc_file_verify(comm, path.text, &ignored) == SHTC_OK;
        else if (is_root(comm))
            (void)shtc_file_remove(path.text, &ignored);
    }
    free(steps);
}

static shtc_status list_records(const shtc_checkpoint *checkpoint, shtc_contents *contents,
                                shtc_error *error) {
    shtc_numbers *numbers = &contents->header.solver_numbers;
    contents->arrays = calloc(checkpoint->record_count + 1, sizeof *contents->arrays);
    numbers->items = calloc(checkpoint->record_count + 1, sizeof *numbers->items);
    if (!contents->arrays || !numbers->items)
        return shtc_fail_memory(error);
    for (int i = 0; i < checkpoint->record_count; i++) {
        const shtc_record *record = &checkpoint->records[i];
        if (!record->field) {
            shtc_number *number = &numbers->items[numbers->count++];
            (void)snprintf(number->name, sizeof number->name, "%s", record->name);
            number->value = *record->number;
        } else if (record->field->components > 0) {
            contents->arrays[contents->array_count++] = shtc_record_array(record);
        }
    }
    return SHTC_OK;
}

static shtc_halo_part find_record(const void *context, const shtc_array *array) {
    const shtc_record *record = context;
    while (!record->field || strcmp(record->name, array->name) != 0)
        record++;
    return (shtc_halo_part){.field = record->field, .count = array->components};
}

shtc_status shtc_checkpoint_write(const char *folder, const shtc_checkpoint *checkpoint, int keep,
                                  shtc_error *error) {
    const shtc_state *state = checkpoint->state;
    MPI_Comm comm = state->grid->team.comm;
    const shtc_path_name path = shtc_checkpoint_path(folder, state->step);
    shtc_contents contents = {.header =
                                  shtc_store_header(SHTC_CHECKPOINT, state, checkpoint->case_text)};
    contents.header.run_numbers = checkpoint->run_numbers;
    shtc_status status = shtc_agree(comm, list_records(checkpoint, &contents, error), error);
    if (status == SHTC_OK)
        status = shtc_store_write(path.text, &contents, state->grid,
                                  (shtc_field_source){find_record, checkpoint->records}, error);
    free(contents.arrays);
    free(contents.header.solver_numbers.items);
    if (status == SHTC_OK)
        prune(comm, folder, state->step, keep);
    return status;
}
