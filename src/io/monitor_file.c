#include "io/monitor_file.h"

#include <stdio.h>
#include <stdlib.h>

#include "io/file.h"
#include "io/folder.h"
#include "io/scales.h"
#include "io/store.h"
#include "io/transforms.h"

static shtc_path_name path_of(const char *folder, const shtc_monitor *monitor) {
    return shtc_path_format("%s/" SHTC_MONITOR_FOLDER "/%s.h5", folder, monitor->spec->name);
}

/* For each quantity, an array for each total. */
typedef struct {
    const shtc_monitor *monitor;
    shtc_quantity quantities[SHTC_MAX_QUANTITIES];
    int count, totals;
    const shtc_array *first;
} map;

static void choose_quantities(map *self) {
    const shtc_state *state = self->monitor->state;
    const shtc_monitor_spec *spec = self->monitor->spec;
    const int all = shtc_quantity_list(state->system, state->stencil.staggered, self->quantities);
    for (const shtc_quantity *one = self->quantities; one < self->quantities + all; one++)
        if (one->kind != SHTC_ENERGY_QUANTITY &&
            (one->kind == SHTC_DUAL_QUANTITY ? spec->duals : spec->states) >> one->first & 1U)
            self->quantities[self->count++] = *one;
}

static void list_map(map *self, shtc_contents *contents) {
    const shtc_monitor_spec *spec = self->monitor->spec;
    const shtc_domain *domain = &contents->header.domain;
    shtc_selection selection = {0};
    for (int axis = 0; axis < 3; axis++) {
        selection.bounded[axis] = true;
        selection.lower[axis] = spec->lower[axis];
        selection.upper[axis] = spec->upper[axis];
    }
    contents->array_count =
        shtc_scales_list(&selection, domain, self->quantities, self->count, contents->arrays);
    self->first = contents->arrays + contents->array_count;
    for (const shtc_quantity *one = self->quantities; one < self->quantities + self->count; one++)
        for (int total = 0; total < self->totals; total++) {
            shtc_array *array = &contents->arrays[contents->array_count++];
            *array = shtc_array_of_quantity(&selection, domain, one);
            if (spec->tally.statistic == SHTC_TRANSFORM)
                (void)snprintf(array->name, sizeof array->name, "%s_%s_%d", one->name,
                               total % 2 ? "imag" : "real", total / 2);
        }
}

static shtc_halo_part show_map(const void *context, const shtc_array *array) {
    const map *self = context;
    const int index = (int)(array - self->first);
    return shtc_map_show(self->monitor, &self->quantities[index / self->totals],
                         index % self->totals);
}

static shtc_status write_map(const shtc_monitor *monitor, const char *path, shtc_contents contents,
                             shtc_error *error) {
    const shtc_grid *grid = monitor->state->grid;
    map self = {.monitor = monitor, .totals = shtc_tally_totals(&monitor->spec->tally)};
    choose_quantities(&self);
    contents.arrays =
        calloc(SHTC_MAX_SCALES + (size_t)self.count * (size_t)self.totals, sizeof(shtc_array));
    shtc_status status =
        shtc_agree(grid->team.comm, contents.arrays ? SHTC_OK : shtc_fail_memory(error), error);
    if (status == SHTC_OK && contents.arrays) {
        list_map(&self, &contents);
        status =
            shtc_store_write(path, &contents, grid, (shtc_field_source){show_map, &self}, error);
    }
    free(contents.arrays);
    return status;
}

static shtc_status write_table(const shtc_monitor_spec *spec, const char *folder,
                               const double *fluxes, shtc_error *error) {
    shtc_text text = {0};
    shtc_text_append(&text, "frequency,flux\n");
    for (int f = 0; f < spec->tally.frequency_count; f++) {
        shtc_text_append_number(&text, spec->tally.frequencies[f]);
        shtc_text_append(&text, ",");
        shtc_text_append_number(&text, fluxes[f]);
        shtc_text_append(&text, "\n");
    }
    const shtc_status status =
        shtc_file_replace(shtc_path_format("%s/" SHTC_MONITOR_FOLDER, folder).text,
                          shtc_path_format("%s.csv", spec->name).text, &text, error);
    shtc_text_free(&text);
    return status;
}

static shtc_status write_spectrum(const shtc_monitor *monitor, const char *folder,
                                  shtc_error *error) {
    const shtc_team *team = &monitor->state->grid->team;
    double fluxes[SHTC_MAX_FREQUENCIES];
    SHTC_TRY(shtc_surface_spectrum(monitor, fluxes, error));
    return shtc_agree(team->comm,
                      team->rank == 0 ? write_table(monitor->spec, folder, fluxes, error) : SHTC_OK,
                      error);
}

shtc_status shtc_monitor_write(shtc_monitor *monitor, const char *folder, const char *case_text,
                               shtc_error *error) {
    const shtc_path_name path = path_of(folder, monitor);
    const shtc_contents contents = {
        .header = shtc_store_header(SHTC_SNAPSHOT, monitor->state, case_text)};
    shtc_tally_conclude(&monitor->tally, monitor->state->time);
    if (monitor->spec->flux == SHTC_NO_FLUX)
        return write_map(monitor, path.text, contents, error);
    SHTC_TRY(shtc_transforms_write(monitor, path.text, contents, error));
    return write_spectrum(monitor, folder, error);
}

shtc_status shtc_monitor_subtract(shtc_monitor *monitor, int64_t *step, shtc_error *error) {
    const shtc_path_name path = path_of(monitor->spec->reference, monitor);
    shtc_contents contents;
    SHTC_TRY(shtc_contents_read(monitor->state->grid->team.comm, path.text, &contents, error));
    *step = contents.header.step;
    const shtc_status status = shtc_transforms_subtract(monitor, path.text, &contents, error);
    shtc_contents_free(&contents);
    return status;
}
