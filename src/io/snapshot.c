#include "io/snapshot.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/quantity.h"
#include "io/folder.h"
#include "io/numbered.h"
#include "io/scales.h"
#include "io/store.h"
#include "io/xdmf.h"

enum { MOST_ARRAYS = SHTC_MAX_SCALES + SHTC_MAX_QUANTITIES };

typedef struct {
    shtc_quantity quantities[SHTC_MAX_QUANTITIES];
    int quantity_count;
    shtc_array arrays[MOST_ARRAYS]; /* the scales, then one for each quantity */
    int array_count;
} snapshot_plan;

struct shtc_series {
    shtc_series_spec spec;
    snapshot_plan plan;
    int64_t count;
    shtc_text entries; /* of the XDMF file, on rank 0 */
};

static int by_name(const void *a, const void *b) {
    return strcmp(((const shtc_quantity *)a)->name, ((const shtc_quantity *)b)->name);
}

/* Sorted, as they are when read back: a rebuilt XDMF file then equals the original. */
static void choose_quantities(snapshot_plan *plan, const shtc_selection *selection,
                              const shtc_system *system, bool staggered) {
    const bool *chosen = selection->quantities;
    for (int m = 0; m < SHTC_MAX_MATERIALS; m++)
        if (selection->materials[m])
            plan->quantities[plan->quantity_count++] =
                (shtc_quantity){selection->materials[m], SHTC_MATERIAL_QUANTITY, SHTC_CELLS, m, 1};
    shtc_quantity all[SHTC_MAX_QUANTITIES];
    const int count = shtc_quantity_list(system, staggered, all);
    bool any = plan->quantity_count > 0;
    for (int i = 0; i < count; i++)
        any |= chosen[i];
    for (int i = 0; i < count; i++)
        if (any ? chosen[i] : all[i].kind == SHTC_STATE_QUANTITY)
            plan->quantities[plan->quantity_count++] = all[i];
    qsort(plan->quantities, plan->quantity_count, sizeof *plan->quantities, by_name);
}

bool shtc_snapshot_reserves(const char *name) {
    return shtc_scales_reserve(name) || !strcmp(name, "energy_density");
}

static snapshot_plan plan_of(const shtc_selection *selection, const shtc_domain *domain,
                             const shtc_system *system, bool staggered) {
    snapshot_plan plan = {0};
    choose_quantities(&plan, selection, system, staggered);
    plan.array_count =
        shtc_scales_list(selection, domain, plan.quantities, plan.quantity_count, plan.arrays);
    for (int i = 0; i < plan.quantity_count; i++)
        plan.arrays[plan.array_count++] =
            shtc_array_of_quantity(selection, domain, &plan.quantities[i]);
    return plan;
}

int64_t shtc_snapshot_bytes(const shtc_selection *selection, const shtc_domain *domain,
                            const shtc_system *system, bool staggered) {
    const snapshot_plan plan = plan_of(selection, domain, system, staggered);
    int64_t bytes = 0;
    for (int i = 0; i < plan.array_count; i++)
        if (plan.arrays[i].role == SHTC_FIELD_ARRAY)
            bytes += shtc_array_bytes(&plan.arrays[i]);
    return bytes;
}

static void add_entry(shtc_series *series, int64_t number, const shtc_contents *contents) {
    const shtc_path_name name = shtc_family_name(&shtc_snapshot_family, number);
    shtc_xdmf_append_snapshot(&series->entries, name.text, contents);
}

static shtc_status write_list(const shtc_series *series, shtc_error *error) {
    if (series->entries.length == 0 && !series->entries.failed) {
        const shtc_path_name path = shtc_path_format("%s/" SHTC_SERIES_FILE, series->spec.folder);
        return shtc_file_remove(path.text, error);
    }
    shtc_text document = {0};
    shtc_xdmf_append_series(&document, &series->entries);
    const shtc_status status =
        shtc_file_replace(series->spec.folder, SHTC_SERIES_FILE, &document, error);
    shtc_text_free(&document);
    return status;
}

/* Each kept snapshot describes itself, since the selection may have changed in between. The user
 * may also have moved some away. */
static shtc_status go_back(shtc_series *series, shtc_error *error) {
    const char *folder = series->spec.folder;
    for (int64_t number = 0; number < series->count; number++) {
        const shtc_path_name path = shtc_family_path(&shtc_snapshot_family, folder, number);
        shtc_contents contents;
        if (shtc_contents_read(MPI_COMM_SELF, path.text, &contents, error) == SHTC_OK)
            add_entry(series, number, &contents);
        shtc_contents_free(&contents);
    }
    SHTC_TRY(write_list(series, error));
    return shtc_family_remove(&shtc_snapshot_family, folder, "", series->count, error);
}

shtc_status shtc_series_open(const shtc_series_spec *spec, int64_t kept, shtc_series **series,
                             shtc_error *error) {
    const shtc_state *state = spec->state;
    const shtc_team *team = &state->grid->team;
    shtc_series *made = malloc(sizeof *made);
    shtc_status status = made ? SHTC_OK : shtc_fail_memory(error);
    if (made) {
        *made = (shtc_series){.spec = *spec, .count = kept};
        made->plan =
            plan_of(&spec->selection, &state->grid->domain, state->system, state->block_count > 1);
        if (team->rank == 0)
            status = go_back(made, error);
    }
    status = shtc_agree(team->comm, status, error);
    if (status != SHTC_OK)
        shtc_series_close(made);
    *series = status == SHTC_OK ? made : NULL;
    return status;
}

void shtc_series_close(shtc_series *series) {
    if (series)
        shtc_text_free(&series->entries);
    free(series);
}

static shtc_halo_part evaluate(const void *context, const shtc_array *array) {
    const shtc_series *series = context;
    const snapshot_plan *plan = &series->plan;
    const shtc_array *first_field = plan->arrays + plan->array_count - plan->quantity_count;
    const shtc_quantity *quantity = &plan->quantities[array - first_field];
    const shtc_series_spec *spec = &series->spec;
    return quantity->kind == SHTC_MATERIAL_QUANTITY
               ? shtc_quantity_show_material(spec->state, &spec->materials[quantity->first])
               : shtc_quantity_show(spec->state, quantity);
}

shtc_status shtc_series_write(shtc_series *series, shtc_error *error) {
    const shtc_series_spec *spec = &series->spec;
    const shtc_grid *grid = spec->state->grid;
    const shtc_contents contents = {shtc_store_header(SHTC_SNAPSHOT, spec->state, spec->case_text),
                                    series->plan.arrays, series->plan.array_count};
    const shtc_path_name path =
        shtc_family_path(&shtc_snapshot_family, spec->folder, series->count);
    SHTC_TRY(
        shtc_store_write(path.text, &contents, grid, (shtc_field_source){evaluate, series}, error));
    shtc_status status = SHTC_OK;
    if (grid->team.rank == 0) {
        add_entry(series, series->count, &contents);
        status = write_list(series, error);
    }
    series->count++;
    return shtc_agree(grid->team.comm, status, error);
}

int64_t shtc_series_count(const shtc_series *series) {
    return series->count;
}
