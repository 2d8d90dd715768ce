#include "run/materials.h"

#include "grid/resample.h"
#include "medium/smooth.h"
#include "run/input.h"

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
