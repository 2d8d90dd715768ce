#include "io/transforms.h"

#include <stdlib.h>

#include "io/record.h"
#include "io/store.h"

enum { MOST_RECORDS = SHTC_MAX_MONITOR_PARTS + sizeof(shtc_tally_clock) / sizeof(double) };

/* A flux's file holds its entries as they would be with no history left. */
typedef struct {
    const shtc_monitor *monitor;
    const shtc_array *first;
    shtc_field *shown; /* with room for the largest part */
} transforms;

static ptrdiff_t values_of(const shtc_field *entries) {
    const shtc_box owned = shtc_field_owned_box(entries);
    return shtc_box_volume(&owned) * entries->components;
}

static shtc_halo_part show_transforms(const void *context, const shtc_array *array) {
    const transforms *self = context;
    const shtc_field *entries = &self->monitor->parts[array - self->first].entries;
    const int width = shtc_tally_width(&self->monitor->spec->tally);
    double *room = self->shown->data;
    *self->shown = *entries;
    self->shown->data = room;
    for (ptrdiff_t first = 0, end = values_of(entries); first < end; first += width)
        for (int i = 0; i < width; i++)
            room[first + i] = i < SHTC_HISTORY
                                  ? 0
                                  : shtc_tally_read(&self->monitor->tally, entries->data + first,
                                                    i - SHTC_HISTORY);
    return (shtc_halo_part){self->shown, 0, entries->components, NULL};
}

shtc_status shtc_transforms_write(shtc_monitor *monitor, const char *path, shtc_contents contents,
                                  shtc_error *error) {
    const shtc_grid *grid = monitor->state->grid;
    shtc_record records[MOST_RECORDS];
    shtc_array arrays[SHTC_MAX_MONITOR_PARTS];
    ptrdiff_t most = 1;
    shtc_monitor_records(monitor, records);
    for (int p = 0; p < monitor->part_count; p++) {
        arrays[p] = shtc_record_array(&records[p]);
        most = values_of(records[p].field) > most ? values_of(records[p].field) : most;
    }
    contents.arrays = arrays;
    contents.array_count = monitor->part_count;
    double *room = malloc((size_t)most * sizeof *room);
    shtc_status status =
        shtc_agree(grid->team.comm, room ? SHTC_OK : shtc_fail_memory(error), error);
    if (status == SHTC_OK)
        status = shtc_store_write(
            path, &contents, grid,
            (shtc_field_source){show_transforms,
                                &(transforms){monitor, arrays, &(shtc_field){.data = room}}},
            error);
    free(room);
    return status;
}

static shtc_status read_negated(const shtc_h5_file *file, const shtc_contents *contents,
                                const shtc_record *record, shtc_error *error) {
    const shtc_array *array = shtc_record_find(contents, record);
    if (!array)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "%s is not of this monitor; run the reference with the same grid "
                         "and layers, scheme.name and scheme.order, "
                         "and with this monitor as it is here but for `subtract`",
                         file->path);
    SHTC_TRY(shtc_record_read(file, array, record->field, error));
    for (ptrdiff_t i = 0, end = values_of(record->field); i < end; i++)
        record->field->data[i] = 0 - record->field->data[i];
    return SHTC_OK;
}

shtc_status shtc_transforms_subtract(shtc_monitor *monitor, const char *path,
                                     const shtc_contents *contents, shtc_error *error) {
    shtc_monitor_spec spec = *monitor->spec;
    shtc_monitor reference = *monitor;
    shtc_record records[MOST_RECORDS];
    spec.reference = NULL;
    reference.spec = &spec;
    shtc_monitor_records(&reference, records);
    shtc_h5_file file;
    SHTC_TRY(shtc_h5_open_together(monitor->state->grid->team.comm, path, false, &file, error));
    shtc_status status = SHTC_OK;
    for (int p = 0; status == SHTC_OK && p < monitor->part_count; p++)
        status = read_negated(&file, contents, &records[p], error);
    return shtc_h5_close(&file, status, error);
}
