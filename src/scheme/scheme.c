#include "scheme/scheme.h"

#include <math.h>
#include <stdlib.h>

#include "scheme/duality.h"
#include "scheme/live.h"

bool shtc_dynamics_has_work(const shtc_dynamics *dynamics) {
    return dynamics->sources.count + dynamics->absorber.axis_count +
               dynamics->state.system->damping.count >
           0;
}

void shtc_dynamics_book(shtc_dynamics *dynamics, const double work[SHTC_ACCOUNT_COUNT]) {
    shtc_state *state = &dynamics->state;
    state->source_work += work[SHTC_SOURCE_WORK];
    state->layer_loss -= work[SHTC_LAYER_WORK];
    state->heat -= work[SHTC_DAMPING_WORK];
    state->largest_work = fmax(state->largest_work, fabs(state->source_work));
}

void shtc_dynamics_conclude(shtc_dynamics *dynamics, shtc_attempt *attempt) {
    const shtc_state *state = &dynamics->state;
    const bool has_work = shtc_dynamics_has_work(dynamics);
    shtc_bounds_merge(&dynamics->next_bounds, state, dynamics->ledger.total,
                      has_work ? SHTC_ACCOUNT_COUNT : 0);
    for (int account = 0; has_work && account < SHTC_ACCOUNT_COUNT; account++)
        attempt->work[account] = shtc_sum_value(&dynamics->ledger.total[account]) *
                                 shtc_domain_cell_volume(&state->grid->domain);
}

void shtc_dynamics_bound(shtc_dynamics *dynamics) {
    shtc_bounds_clear(&dynamics->next_bounds, &dynamics->state, SHTC_ALL_BOUNDS);
    shtc_sweep_run(dynamics->bounds_sweep, dynamics->state.grid);
    shtc_bounds_merge(&dynamics->next_bounds, &dynamics->state, dynamics->ledger.total, 0);
}

static const shtc_scheme *const schemes[] = {[SHTC_SIMM] = &shtc_simm_scheme,
                                             [SHTC_HTC] = &shtc_htc_scheme,
                                             [SHTC_FDTD] = &shtc_fdtd_scheme};

static shtc_status begin(shtc_stepper *stepper, const shtc_problem *problem, shtc_error *error) {
    shtc_dynamics *dynamics = &stepper->dynamics;
    shtc_state *state = &dynamics->state;
    dynamics->method = problem->method;
    state->system = problem->system;
    state->confinement = &dynamics->confinement;
    state->duality = &shtc_pointwise_duality;
    state->gauges = &dynamics->gauges;
    state->sources = &dynamics->sources;
    state->stencil = shtc_stencil_of(&problem->domain, problem->method.order,
                                     shtc_method_arrangement(&problem->method));
    for (int c = 0; c < problem->system->component_count; c++)
        state->odd[c] = problem->system->components[c].odd;
    state->block_count = shtc_energy_block_count(problem->energy);
    for (int b = 0; b < state->block_count; b++)
        state->block[b] = shtc_energy_block(problem->energy, b);
    stepper->scheme = schemes[problem->method.name];
    if (!(stepper->self = calloc(1, stepper->scheme->size)))
        return shtc_fail_memory(error);
    return shtc_sources_split(&dynamics->sources, state, problem->sources, error);
}

static void declare_state(shtc_state *state, const shtc_method *method, shtc_inventory *inventory) {
    const bool is_yee = state->stencil.is_yee;
    shtc_inventory_parts(inventory, state, state->q, "state", SHTC_EVERY_COMPONENT);
    if (is_yee)
        state->q->storage = SHTC_HALOED;
    for (int b = 0; b < state->block_count; b++) {
        shtc_inventory_field(inventory, &state->materials[b], "material",
                             is_yee ? SHTC_VERTICES : state->block[b]->place, SHTC_PLAIN,
                             state->block[b]->material_count);
        shtc_inventory_record_field(inventory, &state->q[b], "state");
        shtc_inventory_record_field(inventory, &state->materials[b], "materials");
    }
    shtc_inventory_record_number(inventory, &state->time, "time");
    shtc_inventory_record_number(inventory, &state->initial_energy, "initial_energy");
    shtc_inventory_record_number(inventory, &state->source_work, "source_work");
    shtc_inventory_record_number(inventory, &state->layer_loss, "layer_loss");
    shtc_inventory_record_number(inventory, &state->largest_work, "largest_work");
    if (shtc_method_has_heat(method, state->system))
        shtc_inventory_record_number(inventory, &state->heat, "heat");
}

static void describe_measurements(shtc_dynamics *dynamics, const shtc_domain *domain) {
    const shtc_point at = shtc_point_of(&dynamics->state, "Bounds", SHTC_EVERY_STEP);
    shtc_bounds_describe(at, shtc_load_state(at), SHTC_ALL_BOUNDS, &dynamics->next_bounds);
    dynamics->bounds_sweep = at.sweep;
    shtc_gauges_describe(&dynamics->gauges, &dynamics->state, domain);
    shtc_speedometer_describe(&dynamics->speedometer, &dynamics->state);
    shtc_absorber_describe_background(&dynamics->absorber, domain);
}

shtc_status shtc_stepper_declare(shtc_stepper *stepper, const shtc_problem *problem,
                                 shtc_error *error) {
    shtc_dynamics *dynamics = &stepper->dynamics;
    shtc_state *state = &dynamics->state;
    shtc_inventory *inventory = &stepper->inventory;
    SHTC_TRY(stepper->self ? SHTC_OK : begin(stepper, problem, error));
    shtc_inventory_reset(inventory);
    shtc_backend_destroy(state->backend);
    SHTC_TRY(shtc_backend_create(&state->backend, error));
    const shtc_set driven = shtc_sources_driven(&dynamics->sources);
    state->live = shtc_live_from(state, problem->excited | driven);
    SHTC_TRY(shtc_confinement_declare(state, &problem->method, error));
    declare_state(state, &problem->method, inventory);
    shtc_absorber_declare(&dynamics->absorber, state, &problem->domain, inventory);
    describe_measurements(dynamics, &problem->domain);
    SHTC_TRY(stepper->scheme->declare(stepper->self, dynamics, &problem->domain, inventory, error));
    if (problem->method.dissipates)
        shtc_shocks_declare(&stepper->shocks, state, &dynamics->method, &problem->domain,
                            inventory);
    return shtc_backend_finish(state->backend, error);
}

void shtc_stepper_release(shtc_stepper *stepper) {
    shtc_dynamics *dynamics = &stepper->dynamics;
    shtc_inventory_free(&stepper->inventory);
    shtc_confinement_destroy(&dynamics->confinement);
    shtc_sources_destroy(&dynamics->sources);
    shtc_absorber_destroy(&dynamics->absorber);
    shtc_backend_destroy(dynamics->state.backend);
    shtc_grid_destroy(dynamics->state.grid);
    free(stepper->self);
}
