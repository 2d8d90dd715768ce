#include "scheme/scheme.h"

#include <math.h>
#include <stdlib.h>

static void declare_state(shtc_state *state, const shtc_problem *problem,
                          shtc_inventory *inventory) {
    state->system = problem->system;
    state->stencil =
        shtc_stencil_of(&problem->domain, problem->method.order, problem->method.name == SHTC_SIMM);
    for (int c = 0; c < problem->system->component_count; c++)
        state->odd[c] = problem->system->components[c].odd;
    state->block_count = shtc_energy_block_count(problem->energy);
    for (int b = 0; b < state->block_count; b++) {
        const shtc_block *block = state->block[b] = shtc_energy_block(problem->energy, b);
        shtc_inventory_field(inventory, &state->q[b], block->place, SHTC_PLAIN, block->size);
        shtc_inventory_field(inventory, &state->materials[b], block->place, SHTC_PLAIN,
                             block->material_count);
        shtc_inventory_record_field(inventory, &state->q[b], "state");
        shtc_inventory_record_field(inventory, &state->materials[b], "materials");
    }
    shtc_inventory_record_number(inventory, &state->time, "time");
    shtc_inventory_record_number(inventory, &state->initial_energy, "initial_energy");
    shtc_inventory_record_number(inventory, &state->source_work, "source_work");
    shtc_inventory_record_number(inventory, &state->layer_loss, "layer_loss");
    shtc_inventory_record_number(inventory, &state->largest_work, "largest_work");
}

shtc_status shtc_stepper_declare(shtc_stepper *stepper, const shtc_problem *problem,
                                 shtc_error *error) {
    shtc_dynamics *dynamics = &stepper->dynamics;
    dynamics->method = problem->method;
    declare_state(&dynamics->state, problem, &stepper->inventory);
    shtc_absorber_declare(&dynamics->absorber, &dynamics->state, &problem->domain,
                          &stepper->inventory);
    dynamics->driven = dynamics->absorber.axis_count > 0;
    for (int c = 0; c < problem->system->component_count; c++) {
        dynamics->driven = dynamics->driven || problem->sources[c];
        stepper->inventory.other_components += problem->sources[c] != NULL;
    }
    stepper->scheme = problem->method.name == SHTC_SIMM ? &shtc_simm_scheme : &shtc_htc_scheme;
    if (!(stepper->self = calloc(1, stepper->scheme->size)))
        return shtc_fail_memory(error);
    return stepper->scheme->declare(stepper->self, dynamics, &stepper->inventory, error);
}

/* dt = cfl / (stiffness * speed * sum_k 1/h_k). An explicit scheme must also follow the fastest
 * oscillation of an interface, which may be faster than the waves on either side. */
static double unit_cfl_step(const shtc_dynamics *dynamics) {
    const shtc_stencil *stencil = &dynamics->state.stencil;
    const double *inverse = stencil->inverse_spacing;
    const double rate =
        stencil->stiffness * dynamics->speeds.wave * (inverse[0] + inverse[1] + inverse[2]);
    return 1 / (stencil->staggered ? rate : fmax(rate, dynamics->speeds.frequency));
}

double shtc_stepper_step_size(const shtc_stepper *stepper) {
    const shtc_method *method = &stepper->dynamics.method;
    const double by_cfl = method->cfl * unit_cfl_step(&stepper->dynamics);
    return fmin(method->dt > 0 ? method->dt : INFINITY, method->cfl > 0 ? by_cfl : INFINITY);
}

shtc_status shtc_stepper_check_step(const shtc_stepper *stepper, const shtc_domain *domain,
                                    shtc_fault *fault, shtc_error *error) {
    const shtc_dynamics *dynamics = &stepper->dynamics;
    double oscillation = 0, decay = 0;
    stepper->scheme->stability(stepper->self, &oscillation, &decay);
    const double damping = shtc_absorber_peak(&dynamics->absorber, domain);
    const double largest = 1 / hypot(dynamics->speeds.frequency / oscillation, damping / decay);
    const double dt = shtc_stepper_step_size(stepper);
    if (dt <= largest)
        return SHTC_OK;
    *fault = (shtc_fault){.unstable_step = true, .component = -1};
    const double safe = 0.99 * largest; /* stays below it when rounded for printing */
    return shtc_fail(
        error, SHTC_BAD_INPUT,
        "a step of %.4g is unstable at wave speed %.4g%s%s; use dt <= %.3g or cfl <= %.3g", dt,
        dynamics->speeds.wave,
        dynamics->speeds.coupling > 2 * dynamics->speeds.wave ? " and this contrast of materials"
                                                              : "",
        damping > 0 ? " with absorbing layers" : "", safe, safe / unit_cfl_step(dynamics));
}
