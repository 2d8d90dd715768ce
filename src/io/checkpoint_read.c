#include "io/checkpoint.h"

#include <string.h>

#include "analysis/monitor/monitor.h"
#include "io/record.h"

static bool is_required(const shtc_state *state, const shtc_field *field) {
    for (int block = 0; block < state->block_count; block++)
        if (field == &state->q[block] || field == &state->materials[block])
            return true;
    return false;
}

static void note_absent(shtc_text *notes, const char *path, const char *name) {
    shtc_text_append(notes, "%s has no `%s` that this run can use; it starts afresh\n", path, name);
}

static shtc_status read_record(const shtc_h5_file *file, const shtc_contents *contents,
                               const shtc_state *state, const shtc_record *record, shtc_text *notes,
                               shtc_error *error) {
    const shtc_field *field = record->field;
    const shtc_array *array = field ? shtc_record_find(contents, record) : NULL;
    const double *number = shtc_numbers_find(&contents->header.solver_numbers, record->name);
    if (array)
        return shtc_record_read(file, array, field, error);
    if (field && field->components == 0)
        return SHTC_OK;
    if (field && is_required(state, field))
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "%s has no /%s that fits this case: its grid or physics differ",
                         file->path, record->name);
    if (!field && number)
        *record->number = *number;
    else if (!record->optional)
        note_absent(notes, file->path, record->name);
    return SHTC_OK;
}

static void note_if_unknown(const shtc_checkpoint *checkpoint, const char *path, const char *name,
                            shtc_text *notes) {
    if (strncmp(name, SHTC_MONITOR_PREFIX, strlen(SHTC_MONITOR_PREFIX)) == 0)
        return; /* a branch need not keep a monitor */
    for (int i = 0; i < checkpoint->record_count; i++)
        if (strcmp(checkpoint->records[i].name, name) == 0)
            return;
    shtc_text_append(notes, "%s holds `%s`, which this run does not use\n", path, name);
}

static shtc_status read_records(const char *path, const shtc_contents *contents,
                                const shtc_checkpoint *checkpoint, shtc_text *notes,
                                shtc_error *error) {
    shtc_h5_file file;
    SHTC_TRY(shtc_contents_expect(contents, path, SHTC_CHECKPOINT, error));
    SHTC_TRY(shtc_h5_open_together(checkpoint->state->grid->team.comm, path, false, &file, error));
    shtc_status status = SHTC_OK;
    for (int i = 0; status == SHTC_OK && i < checkpoint->record_count; i++)
        status =
            read_record(&file, contents, checkpoint->state, &checkpoint->records[i], notes, error);
    return shtc_h5_close(&file, status, error);
}

shtc_status shtc_checkpoint_read(const char *path, const shtc_checkpoint *checkpoint,
                                 shtc_text *notes, shtc_error *error) {
    shtc_state *state = checkpoint->state;
    shtc_contents contents;
    SHTC_TRY(shtc_contents_read(state->grid->team.comm, path, &contents, error));
    const shtc_status status = read_records(path, &contents, checkpoint, notes, error);
    if (status == SHTC_OK) {
        const shtc_numbers *numbers = &contents.header.solver_numbers;
        for (int i = 0; i < contents.array_count; i++)
            note_if_unknown(checkpoint, path, contents.arrays[i].name, notes);
        for (int i = 0; i < numbers->count; i++)
            note_if_unknown(checkpoint, path, numbers->items[i].name, notes);
        state->step = contents.header.step;
        state->time = contents.header.time;
    }
    shtc_contents_free(&contents);
    return status;
}
