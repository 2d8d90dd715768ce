#include "scheme/forecast.h"

#include <math.h>
#include <petscsys.h>
#include <stdlib.h>
#include <string.h>

#include "grid/sample.h"
#include "medium/smooth.h"
#include "scheme/extent.h"
#include "scheme/flaw.h"
#include "scheme/folding.h"
#include "scheme/scheme.h"

static void release(shtc_stepper *stepper) {
    if (stepper)
        shtc_stepper_release(stepper);
    free(stepper);
}

static shtc_status declare(const shtc_problem *problem, shtc_stepper **stepper, shtc_error *error) {
    *stepper = calloc(1, sizeof **stepper);
    return *stepper ? shtc_stepper_declare(*stepper, problem, error) : shtc_fail_memory(error);
}

/* Of the fields whose size depends on the data. */
typedef struct {
    shtc_extent confined;
    double materials, sources;
} shares;

/* Components that are mostly zero come into memory by lines. */
static double resident_bytes(const shtc_field *field, const shtc_layout *layout, double lines) {
    const double spared =
        (1 - lines) * shtc_set_size(field->mostly_zero) * (double)layout->halo_points;
    return (double)shtc_field_bytes(field, layout) - spared * sizeof(double);
}

/* On the largest rank. Until they fold the materials are whole, beside the state alone. */
static double peak_bytes(shtc_stepper *stepper, const shtc_domain *domain,
                         const shtc_partition *partition, shares filled) {
    const shtc_inventory *inventory = &stepper->inventory;
    shtc_dynamics *dynamics = &stepper->dynamics;
    const shtc_state *state = &dynamics->state;
    const shtc_layout layout = shtc_grid_largest_layout(domain, partition, state->stencil.reach);
    const double points = (double)layout.plain_points;
    shtc_absorber_estimate(&dynamics->absorber, domain, partition, &layout);
    for (int g = 0; g < dynamics->confinement.count; g++)
        dynamics->confinement.groups[g].region.points =
            (ptrdiff_t)(filled.confined.points * points);
    double all = 0, materials = 0, q = 0;
    for (const shtc_item *item = inventory->items; item < inventory->items + inventory->item_count;
         item++)
        all += item->lender ? 0 : resident_bytes(item->field, &layout, filled.confined.lines);
    for (int b = 0; b < state->block_count; b++) {
        materials += (double)shtc_field_bytes(&state->materials[b], &layout);
        q += resident_bytes(&state->q[b], &layout, filled.confined.lines);
    }
    const double others = inventory->other_components +
                          filled.sources * shtc_set_size(shtc_sources_bulky(&dynamics->sources));
    return others * points * sizeof(double) +
           fmax(all - (1 - filled.materials) * materials, materials + q);
}

static void count_bytes(shtc_stepper *stepper, const shtc_problem *problem,
                        const shtc_formula *const *materials, int ranks, shtc_forecast *forecast) {
    const shtc_inventory *inventory = &stepper->inventory;
    const shtc_domain *domain = &problem->domain;
    const shtc_partition *partition = &forecast->partition, undivided = {{1, 1, 1}};
    const shtc_layout layout =
        shtc_grid_largest_layout(domain, partition, problem->method.order / 2);
    const shares expected = {
        shtc_extent_estimate(&stepper->dynamics.state, problem, materials, partition, &layout),
        shtc_folding_estimate(problem, materials, partition), .sources = 1};
    const shares mapped = {.confined.lines = 1, .materials = 1};
    forecast->bytes_per_rank = (int64_t)peak_bytes(stepper, domain, partition, expected);
    forecast->least_bytes = (int64_t)(peak_bytes(stepper, domain, &undivided, (shares){0}) / ranks);
    forecast->least_space = (int64_t)(peak_bytes(stepper, domain, &undivided, mapped) / ranks);
    forecast->record_bytes = 0;
    for (int i = 0; i < inventory->record_count; i++) {
        const shtc_field *field = inventory->records[i].field;
        int64_t bytes = field ? field->components * (int64_t)sizeof(double) : 0;
        for (int axis = 0; field && axis < 3; axis++)
            bytes *= shtc_domain_points(domain, field->place, axis);
        forecast->record_bytes += bytes;
    }
}

shtc_status shtc_forecast_size(const shtc_problem *problem, const shtc_formula *const *materials,
                               int ranks, shtc_forecast *forecast, shtc_error *error) {
    SHTC_TRY(shtc_partition_choose(&problem->domain, problem->method.order / 2, ranks,
                                   &forecast->partition, error));
    shtc_stepper *stepper = NULL;
    const shtc_status status = declare(problem, &stepper, error);
    if (status == SHTC_OK)
        count_bytes(stepper, problem, materials, ranks, forecast);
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

/* The state on a sample of the grid's points, taken as a coarser grid of its own. */
typedef struct {
    const shtc_problem *problem;
    const shtc_formula *const *initial, *const *materials;
    shtc_state *state;
} sampling;

static shtc_domain coarsen(shtc_domain domain) {
    const int most = domain.dimension == 1 ? 1 << 18 : domain.dimension == 2 ? 512 : 64;
    for (int axis = 0; axis < 3; axis++)
        domain.cells[axis] = domain.cells[axis] < most ? domain.cells[axis] : most;
    return domain;
}

static void sample_index(const sampling *work, const shtc_span *span, shtc_offset offset, int point,
                         int index[3]) {
    const shtc_grid *coarse = work->state->grid;
    int by_place[2][3];
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        shtc_grid_locate(coarse, span, place, point, by_place[place]);
    for (int axis = 0; axis < 3; axis++)
        index[axis] = (int)((int64_t)by_place[shtc_place_along(offset, axis)][axis] *
                            work->problem->domain.cells[axis] / coarse->domain.cells[axis]);
}

/* The rows of a span that lie at one offset. Their coordinates are found for the first of them. */
typedef struct {
    const shtc_span *span;
    shtc_offset offset;
    shtc_rows coordinates;
    bool is_located;
} lattice;

static void locate(const sampling *work, lattice *own) {
    for (int i = 0, index[3]; i < own->span->count; i++) {
        sample_index(work, own->span, own->offset, i, index);
        for (int k = 0; k < 3; k++)
            shtc_row(own->coordinates, k)[i] = shtc_domain_coordinate(
                &work->problem->domain, shtc_place_along(own->offset, k), k, index[k]);
    }
    own->is_located = true;
}

/* A formula, or without one the coordinate along `axis`. */
static void sample_row(const sampling *work, lattice *own, const shtc_formula *formula, int axis,
                       double *row) {
    if (!own->is_located)
        locate(work, own);
    const shtc_rows at = own->coordinates;
    const double *const position[3] = {shtc_row(at, 0), shtc_row(at, 1), shtc_row(at, 2)};
    if (formula)
        shtc_sample_formula(&work->problem->domain, formula, own->span->count, position, 0, row);
    else
        memcpy(row, position[axis], own->span->count * sizeof(double));
}

static void sample_offset(const sampling *work, int b, const shtc_span *span, shtc_offset offset) {
    const shtc_block *block = work->state->block[b];
    const shtc_rows q = shtc_state_values(work->state, b, span);
    const shtc_rows materials = shtc_state_materials(work->state, b, span);
    SHTC_SPAN_ROWS(coordinates, 3);
    lattice own = {span, offset, coordinates, .is_located = false};
    for (int c = block->first; c < block->first + block->size; c++)
        if (work->initial[c] && shtc_state_offset_of(work->state, c) == offset)
            sample_row(work, &own, work->initial[c], 0, shtc_row(q, c - block->first));
    for (int m = 0; m < block->material_count; m++) {
        const shtc_block_material *material = &block->materials[m];
        if (material->offset == offset && (material->definition == SHTC_A_COORDINATE ||
                                           !shtc_energy_smoothing(work->problem->energy)))
            sample_row(work, &own,
                       material->definition < 0 ? NULL : work->materials[material->definition],
                       material->axis, shtc_row(materials, m));
    }
}

static shtc_status sample_span(const sampling *work, int b, const shtc_span *span,
                               shtc_fault *fault, shtc_error *error) {
    const shtc_domain *domain = &work->problem->domain;
    const shtc_block *block = work->state->block[b];
    for (shtc_offset offset = 0; offset < SHTC_OFFSET_COUNT; offset++)
        sample_offset(work, b, span, offset);
    const shtc_rows q = shtc_state_values(work->state, b, span);
    const shtc_rows materials = shtc_state_materials(work->state, b, span);
    shtc_flaw flaw = {0};
    const int point =
        shtc_flaw_find(block, span->count, span->mask[block->place], q, materials, &flaw);
    if (point < 0)
        return SHTC_OK;
    sample_index(work, span, shtc_offset_of(block->place), point, flaw.index);
    *fault = shtc_flaw_fault(&flaw, work->problem->system);
    shtc_flaw_describe(&flaw, work->problem->system, domain, SHTC_BAD_INPUT, error);
    return SHTC_BAD_INPUT;
}

/* The coarser grid has the same contrasts at its interfaces, and so about the same step. */
static shtc_status smooth_sample(const sampling *work, shtc_error *error) {
    const shtc_state *state = work->state;
    if (!shtc_energy_smoothing(work->problem->energy))
        return SHTC_OK;
    shtc_material_data data = {0};
    memcpy(data.formulas, work->materials, sizeof data.formulas);
    SHTC_TRY(shtc_smooth(work->problem->energy, &state->stencil, &data, state->materials, error));
    for (int b = 0; b < state->block_count; b++)
        shtc_field_pad(&state->materials[b]);
    return SHTC_OK;
}

static shtc_status sample_state(const sampling *work, shtc_fault *fault, shtc_error *error) {
    shtc_state *state = work->state;
    const shtc_domain coarse = coarsen(work->problem->domain);
    SHTC_TRY(shtc_grid_create(MPI_COMM_SELF, &coarse, state->stencil.reach, &state->grid, error));
    for (int b = 0; b < state->block_count; b++) {
        const shtc_block *block = state->block[b];
        SHTC_TRY(shtc_field_create(state->grid, block->place, SHTC_PLAIN, block->size, &state->q[b],
                                   error));
        SHTC_TRY(shtc_field_create(state->grid, state->materials[b].place, SHTC_PLAIN,
                                   block->material_count, &state->materials[b], error));
        SHTC_TRY(shtc_field_create(state->grid, block->place, SHTC_HALOED, block->size,
                                   &state->scratch[b], error));
    }
    SHTC_TRY(smooth_sample(work, error));
    for (int b = 0; b < state->block_count; b++)
        SHTC_FOR_SPANS(span, state->grid) {
            SHTC_TRY(sample_span(work, b, span, fault, error));
        }
    return SHTC_OK;
}

static shtc_status try_step(shtc_stepper *stepper, sampling work, double *dt, shtc_fault *fault,
                            shtc_error *error) {
    shtc_dynamics *dynamics = &stepper->dynamics;
    work.state = &dynamics->state;
    SHTC_TRY(sample_state(&work, fault, error));
    shtc_dynamics_bound(dynamics);
    dynamics->speeds = shtc_speeds_of(&dynamics->speedometer, &dynamics->next_bounds);
    shtc_absorber_match(&dynamics->absorber, &dynamics->speedometer, &work.problem->domain);
    *dt = shtc_stepper_step_size(stepper);
    return shtc_stepper_check_step(stepper, &work.problem->domain, fault, error);
}

shtc_status shtc_forecast_step(const shtc_problem *problem, const shtc_formula *const *initial,
                               const shtc_formula *const *materials, double *dt, shtc_fault *fault,
                               shtc_error *error) {
    *fault = (shtc_fault){.component = -1};
    shtc_stepper *stepper = NULL;
    shtc_status status = declare(problem, &stepper, error);
    if (status == SHTC_OK)
        status = try_step(stepper, (sampling){problem, initial, materials, NULL}, dt, fault, error);
    release(stepper);
    return status;
}

shtc_status shtc_forecast_compile(MPI_Comm comm, const shtc_problem *problem, shtc_error *why) {
    shtc_stepper *stepper = NULL;
    shtc_status status = shtc_agree(comm, declare(problem, &stepper, why), why);
    if (status == SHTC_OK && stepper)
        status = shtc_backend_compile(stepper->dynamics.state.backend, comm, true, why);
    release(stepper);
    return status;
}
