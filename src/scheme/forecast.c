#include "scheme/forecast.h"

#include <stdlib.h>
#include <string.h>

#include "scheme/scheme.h"

static void release(shtc_stepper *stepper) {
    if (stepper)
        free(stepper->self);
    free(stepper);
}

static shtc_status declare(const shtc_problem *problem, shtc_stepper **stepper, shtc_error *error) {
    *stepper = calloc(1, sizeof **stepper);
    return *stepper ? shtc_stepper_declare(*stepper, problem, error) : shtc_fail_memory(error);
}

static void count_bytes(const shtc_inventory *inventory, const shtc_problem *problem,
                        shtc_forecast *forecast) {
    const shtc_domain *domain = &problem->domain;
    const shtc_layout layout =
        shtc_grid_largest_layout(domain, &forecast->partition, problem->method.order / 2);
    forecast->bytes_per_rank = shtc_field_bytes(&layout, SHTC_PLAIN, inventory->other_components);
    for (int i = 0; i < inventory->field_count; i++)
        forecast->bytes_per_rank += shtc_field_bytes(&layout, inventory->fields[i]->storage,
                                                     inventory->fields[i]->components);
    forecast->record_bytes = 0;
    for (int i = 0; i < inventory->record_count; i++) {
        const shtc_field *field = inventory->records[i].field;
        int64_t bytes = field ? field->components * (int64_t)sizeof(double) : 0;
        for (int axis = 0; field && axis < 3; axis++)
            bytes *= shtc_domain_points(domain, field->place, axis);
        forecast->record_bytes += bytes;
    }
}

shtc_status shtc_forecast_size(const shtc_problem *problem, int ranks, shtc_forecast *forecast,
                               shtc_error *error) {
    SHTC_TRY(shtc_partition_choose(&problem->domain, problem->method.order / 2, ranks,
                                   &forecast->partition, error));
    shtc_stepper *stepper = NULL;
    const shtc_status status = declare(problem, &stepper, error);
    if (status == SHTC_OK)
        count_bytes(&stepper->inventory, problem, forecast);
    release(stepper);
    return status;
}

shtc_status shtc_forecast_check_indices(const shtc_problem *problem,
                                        const shtc_partition *partition, shtc_error *error) {
    const shtc_system *system = problem->system;
    const int unknowns =
        problem->method.name == SHTC_SIMM ? system->component_count - system->cell_count : 0;
    return shtc_grid_check_indices(&problem->domain, partition, problem->method.order / 2, unknowns,
                                   error);
}

enum { BATCH = 64 };

typedef struct {
    const shtc_problem *problem;
    const shtc_formula *const *initial, *const *materials;
    shtc_survey survey;
} sampling;

static int samples_along(const shtc_domain *domain, shtc_place place, int axis) {
    const int most = domain->dimension == 1 ? 1 << 18 : domain->dimension == 2 ? 512 : 64;
    const int points = shtc_domain_points(domain, place, axis);
    return points < most ? points : most;
}

/* Sample numbers past the last wrap around. */
static void sample_index(const shtc_domain *domain, shtc_place place, int sample, int index[3]) {
    for (int axis = 0; axis < 3; axis++) {
        const int samples = samples_along(domain, place, axis);
        index[axis] =
            (int)((int64_t)(sample % samples) * shtc_domain_points(domain, place, axis) / samples);
        sample /= samples;
    }
}

static shtc_status sample_batch(sampling *work, const shtc_block *block, int first,
                                shtc_fault *fault, shtc_error *error) {
    const shtc_domain *domain = &work->problem->domain;
    double at[3][BATCH], mask[BATCH], q[SHTC_MAX_COMPONENTS * BATCH] = {0};
    double materials[(SHTC_MAX_MATERIALS + 3) * BATCH];
    const double *const position[3] = {at[0], at[1], at[2]};
    const shtc_rows q_rows = {q, BATCH}, material_rows = {materials, BATCH};
    shtc_flaw flaw = {0};
    for (int i = 0; i < BATCH; i++) {
        sample_index(domain, block->place, first + i, flaw.index);
        for (int axis = 0; axis < 3; axis++)
            at[axis][i] = shtc_domain_coordinate(domain, block->place, axis, flaw.index[axis]);
        mask[i] = 1;
    }
    for (int c = 0; c < block->size; c++)
        if (work->initial[block->first + c])
            shtc_formula_evaluate(work->initial[block->first + c], BATCH, position, 0,
                                  shtc_row(q_rows, c));
    for (int m = 0; m < block->material_count; m++) {
        const shtc_block_material *material = &block->materials[m];
        if (material->definition < 0)
            memcpy(shtc_row(material_rows, m), at[material->axis], sizeof at[0]);
        else
            shtc_formula_evaluate(work->materials[material->definition], BATCH, position, 0,
                                  shtc_row(material_rows, m));
    }
    shtc_survey_rows(&work->survey, block, BATCH, mask, q_rows, material_rows);
    const int point = shtc_flaw_find(block, BATCH, mask, q_rows, material_rows, &flaw);
    if (point < 0)
        return SHTC_OK;
    sample_index(domain, block->place, first + point, flaw.index);
    fault->component = flaw.component;
    shtc_flaw_describe(&flaw, work->problem->system, domain, SHTC_BAD_INPUT, error);
    return SHTC_BAD_INPUT;
}

shtc_status shtc_forecast_step(const shtc_problem *problem, const shtc_formula *const *initial,
                               const shtc_formula *const *materials, double *dt, shtc_fault *fault,
                               shtc_error *error) {
    sampling work = {.problem = problem, .initial = initial, .materials = materials};
    *fault = (shtc_fault){.component = -1};
    for (int b = 0; b < shtc_energy_block_count(problem->energy); b++) {
        const shtc_block *block = shtc_energy_block(problem->energy, b);
        int samples = 1;
        for (int axis = 0; axis < 3; axis++)
            samples *= samples_along(&problem->domain, block->place, axis);
        for (int first = 0; first < samples; first += BATCH)
            SHTC_TRY(sample_batch(&work, block, first, fault, error));
    }
    const double speed = shtc_survey_speed(&work.survey);
    shtc_stepper *stepper = NULL;
    shtc_status status = declare(problem, &stepper, error);
    if (status == SHTC_OK) {
        *dt = shtc_stepper_step_size(stepper, speed);
        status = shtc_stepper_check_step(stepper, &problem->domain, speed, fault, error);
    }
    release(stepper);
    return status;
}
