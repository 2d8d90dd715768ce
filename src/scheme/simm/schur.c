#include "scheme/simm/schur.h"

typedef struct {
    const shtc_halves *halves;
    shtc_values p;
} trial_context;

static shtc_node stretch(shtc_layer_point in, const void *context) {
    const trial_context *own = context;
    return shtc_mean_memory(in, own->halves, own->p, SHTC_ZERO);
}

static shtc_values load_trial(shtc_point at, const shtc_schur *schur, shtc_half half) {
    return shtc_load(at, schur->trial[half], schur->halves->set[half]);
}

shtc_values shtc_schur_coupling(shtc_point at, const shtc_schur *schur, shtc_half half) {
    const shtc_set rows = schur->halves->set[half];
    const trial_context own = {schur->halves, load_trial(at, schur, !half)};
    shtc_values psi = {0};
    shtc_absorber_describe(&schur->halves->dynamics->absorber, at, rows, stretch, &own, &psi, NULL,
                           NULL);
    return shtc_minus(
        at, shtc_plus(at, shtc_derivative_terms(at, own.p, rows), shtc_skew_terms(at, own.p, rows)),
        psi);
}

void shtc_schur_save(shtc_point at, const shtc_schur *schur, const shtc_field *vector,
                     shtc_values x) {
    SHTC_FOR_SET(c, schur->unknowns) {
        shtc_sweep_store(at.sweep, vector, shtc_set_rank(schur->unknowns, c), x.of[c]);
    }
}

/* S x in the rows of confined unknowns, where no medium is. */
static shtc_values idle_rows(shtc_point at, const shtc_schur *schur) {
    shtc_values x = {0};
    SHTC_FOR_SET(c, schur->unknowns & ~at.state->live) {
        x.of[c] = shtc_sweep_read(at.sweep, &schur->in, shtc_set_rank(schur->unknowns, c));
    }
    return shtc_times(at, shtc_sweep_scalar(at.sweep, &schur->idle_diagonal), x);
}

static void describe(void *context) {
    shtc_schur *schur = context;
    const shtc_halves *halves = schur->halves;
    const shtc_hessians *hessians = &schur->hessians;
    const shtc_state *state = &halves->dynamics->state;
    const shtc_set a = halves->set[SHTC_HALF_A], b = halves->set[SHTC_HALF_B];

    shtc_point at = shtc_point_of(state, "SchurSpread", SHTC_EVERY_STEP);
    shtc_save(at, schur->trial[SHTC_HALF_B], b, shtc_load_joined(at, &schur->in, schur->unknowns));
    schur->spread = at.sweep;

    /* t = dt/2 A C x */
    at = shtc_point_of(state, "SchurToA", SHTC_EVERY_STEP);
    const shtc_values driven =
        shtc_times(at, shtc_step_of(at, halves, 0.5), shtc_schur_coupling(at, schur, SHTC_HALF_A));
    shtc_save(at, schur->trial[SHTC_HALF_A], a, shtc_response(at, hessians, SHTC_HALF_A, driven));
    schur->to_a = at.sweep;

    /* y = W (Eb^-1 x + dt/2 (Rb x + C^T t)) */
    at = shtc_point_of(state, "SchurToB", SHTC_EVERY_STEP);
    const shtc_values coupled = shtc_schur_coupling(at, schur, SHTC_HALF_B);
    const shtc_values rates =
        shtc_minus(at, shtc_damping_terms(at, load_trial(at, schur, SHTC_HALF_B), b), coupled);
    const shtc_values x = shtc_load_joined(at, &schur->in, schur->unknowns);
    const shtc_values own =
        shtc_plus(at, shtc_softened(at, hessians, SHTC_HALF_B, x), shtc_lag(at, halves, b, x));
    const shtc_values y = shtc_weighed(
        at, halves, shtc_plus(at, own, shtc_times(at, shtc_step_of(at, halves, 0.5), rates)));
    shtc_schur_save(at, schur, &schur->out, shtc_plus(at, y, idle_rows(at, schur)));
    schur->to_b = at.sweep;

    /* z = (Eb^-1 + Mb)^-1 W^-1 r */
    at = shtc_point_of(state, "SchurBlock", SHTC_EVERY_STEP);
    const shtc_values r =
        shtc_unweighed(at, halves, shtc_load_joined(at, &schur->in, schur->unknowns));
    shtc_schur_save(at, schur, &schur->out, shtc_response(at, hessians, SHTC_HALF_B, r));
    schur->precondition = at.sweep;
}

void shtc_schur_declare(shtc_schur *schur, const shtc_halves *halves, shtc_inventory *inventory) {
    schur->halves = halves;
    schur->unknowns = halves->set[SHTC_HALF_B] & halves->dynamics->state.live;
    schur->in.name = "operand";
    schur->out.name = "result";
    shtc_hessians_declare(&schur->hessians, halves, inventory);
    shtc_halves_declare_duals(halves, schur->trial, "trial duals", inventory);
    shtc_describe_within_and_without(&halves->dynamics->state, describe, schur);
}

void shtc_schur_spread(shtc_schur *schur, const shtc_field *x) {
    schur->in = *x;
    shtc_sweep_run(schur->spread, x->grid);
}

void shtc_schur_apply(shtc_schur *schur, const shtc_field *x, const shtc_field *y) {
    schur->out = *y;
    shtc_schur_spread(schur, x);
    shtc_sweep_run(schur->to_a, x->grid);
    shtc_sweep_run(schur->to_b, x->grid);
}

void shtc_schur_precondition(shtc_schur *schur, const shtc_field *r, const shtc_field *z) {
    schur->in = *r;
    schur->out = *z;
    shtc_sweep_run(schur->precondition, r->grid);
}
