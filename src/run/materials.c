#include "run/materials.h"

#include "grid/resample.h"
#include "medium/smooth.h"
#include "run/input.h"
#include "run/listener.h"

static shtc_status load(const shtc_case *the_case, shtc_grid *grid, int definition,
                        double *checksum, shtc_field *voxels, shtc_error *error) {
    shtc_dataset_source source = shtc_input_material_dataset(the_case, definition);
    source.checksum = checksum;
    if (!source.file || !shtc_energy_reads(the_case->energy, definition))
        return SHTC_OK;
    return shtc_input_blame(the_case, the_case->materials[definition].key,
                            shtc_dataset_load(&source, grid, voxels, error), error);
}

static void sample(const shtc_state *state, int definition, const shtc_formula *formula,
                   const shtc_field *voxels) {
    for (int b = 0; b < state->block_count; b++)
        for (int m = 0; m < state->block[b]->material_count; m++) {
            const shtc_block_material *row = &state->block[b]->materials[m];
            if (row->definition != definition)
                continue;
            if (formula)
                shtc_field_set_formula(&state->materials[b], m, row->offset, formula, 0);
            else
                shtc_resample(&(shtc_halo_part){voxels, 0, 1, NULL}, NULL, row->offset,
                              &state->materials[b], m);
        }
}

static shtc_status set_at_points(const shtc_case *the_case, const shtc_state *state,
                                 shtc_error *error) {
    shtc_status status = SHTC_OK;
    for (int d = 0; status == SHTC_OK && d < the_case->material_count; d++) {
        shtc_field voxels = {0};
        status = load(the_case, state->grid, d, NULL, &voxels, error);
        if (status == SHTC_OK)
            sample(state, d, the_case->materials[d].formula, &voxels);
        shtc_field_destroy(&voxels);
    }
    return status;
}

static shtc_status set_smoothed(const shtc_case *the_case, const shtc_state *state,
                                double *checksums, shtc_error *error) {
    shtc_material_data data = {0};
    shtc_status status = SHTC_OK;
    for (int d = 0; status == SHTC_OK && d < the_case->material_count; d++) {
        data.formulas[d] = the_case->materials[d].formula;
        status = load(the_case, state->grid, d, &checksums[d], &data.voxels[d], error);
        if (status == SHTC_OK && data.voxels[d].data)
            shtc_halo_exchange(&(shtc_halo_part){&data.voxels[d], 0, 1, NULL});
    }
    if (status == SHTC_OK)
        status = shtc_smooth(the_case->energy, &state->stencil, &data, state->materials, error);
    for (int d = 0; d < the_case->material_count; d++)
        shtc_field_destroy(&data.voxels[d]);
    return status;
}

shtc_status shtc_materials_set(const shtc_case *the_case, const shtc_state *state,
                               double *checksums, shtc_error *error) {
    return shtc_energy_smoothing(the_case->energy) ? set_smoothed(the_case, state, checksums, error)
                                                   : set_at_points(the_case, state, error);
}

static bool is_shown_dataset(const shtc_case *the_case, int definition) {
    return the_case->output.selection.materials[definition] &&
           the_case->materials[definition].dataset.file;
}

shtc_status shtc_materials_keep_shown(shtc_case *the_case, shtc_grid *grid, bool continues,
                                      shtc_listener listener, shtc_given_material *materials,
                                      shtc_error *error) {
    for (int d = 0; d < the_case->material_count; d++) {
        materials[d].formula = the_case->materials[d].formula;
        if (!is_shown_dataset(the_case, d))
            continue;
        const shtc_dataset_source source = shtc_input_material_dataset(the_case, d);
        if (shtc_dataset_load(&source, grid, &materials[d].voxels, error) == SHTC_OK)
            continue;
        shtc_case_blame(the_case, the_case->materials[d].key, error);
        if (!continues)
            return error->status;
        shtc_tell(listener, SHTC_WARNING, "%s; snapshots go on without this material",
                  error->message);
        the_case->output.selection.materials[d] = NULL;
    }
    return SHTC_OK;
}

int64_t shtc_materials_shown_bytes(const shtc_case *the_case, const shtc_partition *partition) {
    const shtc_domain *domain = &the_case->problem.domain;
    const shtc_box box = shtc_partition_box(partition, domain, SHTC_VERTICES, 0);
    int64_t each = sizeof(double), bytes = 0;
    for (int axis = 0; axis < domain->dimension; axis++)
        each *= box.size[axis] + the_case->problem.method.order;
    for (int d = 0; d < the_case->material_count; d++)
        bytes += is_shown_dataset(the_case, d) ? each : 0;
    return bytes;
}
