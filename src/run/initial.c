#include "run/initial.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "analysis/diagnostics.h"
#include "grid/resample.h"
#include "run/input.h"
#include "run/listener.h"
#include "run/materials.h"
#include "run/simulation.h"

/* On Yee's offsets a dataset lies on cells, as a snapshot does. */
static shtc_status read_to_offsets(const shtc_dataset_source *source, const shtc_state *state,
                                   int first, shtc_error *error) {
    shtc_field given = {0};
    const shtc_status status = shtc_dataset_load(source, state->grid, &given, error);
    for (int c = first; status == SHTC_OK && c < first + source->size; c++)
        shtc_resample(&(shtc_halo_part){&given, c - first, 1, &state->odd[c]}, &state->stencil,
                      shtc_state_offset_of(state, c), state->q, c);
    shtc_field_destroy(&given);
    return status;
}

static shtc_status fill(const shtc_case *the_case, const shtc_case_data *data,
                        shtc_dataset_source source, const shtc_state *state, int component,
                        shtc_error *error) {
    const int b = shtc_state_block_of(state, component), index = component - state->block[b]->first;
    if (data->formula)
        shtc_field_set_formula(&state->q[b], index, shtc_state_offset_of(state, component),
                               data->formula, 0);
    if (!source.file)
        return SHTC_OK;
    return shtc_input_blame(the_case, data->key,
                            state->stencil.is_yee
                                ? read_to_offsets(&source, state, component, error)
                                : shtc_dataset_read(&source, &state->q[b], index, error),
                            error);
}

static shtc_dataset_source summed(shtc_dataset_source source, double *checksum) {
    source.checksum = checksum;
    return source;
}

static shtc_status set_field(const shtc_case *the_case, shtc_state *state, int index,
                             double *checksums, shtc_error *error) {
    const shtc_system_field *field = &state->system->fields[index];
    const shtc_case_vector *vector = &the_case->initial_vectors[index];
    if (vector->has_potential)
        return shtc_agree(state->grid->team.comm,
                          shtc_state_set_potential(state, field, vector->potential, error), error);
    if (vector->dataset.file)
        return fill(the_case, &(shtc_case_data){.key = vector->key},
                    summed(shtc_input_vector_dataset(the_case, index),
                           &checksums[state->system->component_count + index]),
                    state, field->first, error);
    for (int c = field->first; c < field->first + field->size; c++)
        SHTC_TRY(fill(the_case, &the_case->initial[c],
                      summed(shtc_input_component_dataset(the_case, c), &checksums[c]), state, c,
                      error));
    return SHTC_OK;
}

/* Datasets and smoothing need room for a while, which the heap would otherwise keep for the run. */
static void return_free_memory(void) {
#ifdef __GLIBC__
    (void)malloc_trim(0);
#endif
}

shtc_status shtc_initial_set(const shtc_case *the_case, shtc_solver *solver, double *checksums,
                             shtc_error *error) {
    shtc_state *state = shtc_solver_state(solver);
    SHTC_TRY(shtc_materials_set(the_case, state, checksums + SHTC_FIRST_MATERIAL_DATASET, error));
    for (int f = 0; f < state->system->field_count; f++)
        SHTC_TRY(set_field(the_case, state, f, checksums, error));
    return_free_memory();
    shtc_fault fault = {.component = -1};
    return shtc_input_blame_fault(the_case, &fault, shtc_solver_start(solver, &fault, error),
                                  error);
}

static shtc_set excited_by_vector(const shtc_case *the_case, int index) {
    const shtc_system_field *field = &the_case->problem.system->fields[index];
    const shtc_case_vector *vector = &the_case->initial_vectors[index];
    const shtc_operator *terms = field->potential == SHTC_CURL_OF ? &shtc_curl : &shtc_gradient;
    shtc_set excited = vector->dataset.file ? shtc_set_of(field->first, field->size) : 0;
    for (int t = 0; vector->has_potential && t < terms->term_count; t++)
        if (terms->terms[t].axis < the_case->problem.domain.dimension &&
            !shtc_formula_is_zero(vector->potential[terms->terms[t].column]))
            excited |= shtc_set_of(field->first + terms->terms[t].row, 1);
    return excited;
}

shtc_set shtc_initial_excited(const shtc_case *the_case) {
    const shtc_system *system = the_case->problem.system;
    shtc_set excited = 0;
    for (int f = 0; f < system->field_count; f++)
        excited |= excited_by_vector(the_case, f);
    for (int c = 0; c < system->component_count; c++)
        if (the_case->initial[c].dataset.file ||
            !shtc_formula_is_zero(the_case->initial[c].formula))
            excited |= shtc_set_of(c, 1);
    return excited;
}

static void warn_of_involution(const shtc_case *the_case, int index,
                               const shtc_involution *involution, shtc_listener listener) {
    const shtc_system_field *field = &the_case->problem.system->fields[index];
    const char *key = the_case->initial_vectors[index].key;
    for (int c = field->first; !key && c < field->first + field->size; c++)
        key = the_case->initial[c].key;
    const char *remedy =
        field->potential == SHTC_CURL_OF ? "{curl_of: [A1, A2, A3]}" : "{grad_of: POTENTIAL}";
    shtc_error warning;
    shtc_error_set(&warning, SHTC_OK,
                   "the initial data have %s = %.2g, where an involution would make it zero, and "
                   "the scheme will keep it so; to start from zero, write `%s: %s`",
                   involution->name, involution->norm, field->name, remedy);
    shtc_case_blame(the_case, key ? key : "initial", &warning);
    shtc_tell(listener, SHTC_WARNING, "%s", warning.message);
}

void shtc_initial_warn_of_involutions(const shtc_case *the_case, const shtc_state *state,
                                      shtc_listener listener) {
    shtc_involution involutions[SHTC_MAX_INVOLUTIONS];
    const int count = shtc_measure_involutions(state, involutions);
    for (int f = 0, i = 0; f < state->system->field_count && i < count; f++) {
        if (!state->system->fields[f].involution)
            continue;
        if (!(involutions[i].norm <= 1e-10 * involutions[i].scale))
            warn_of_involution(the_case, f, &involutions[i], listener);
        i++;
    }
}
