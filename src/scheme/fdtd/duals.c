#include "scheme/fdtd/duals.h"

static void sort_components(shtc_yee *yee, const shtc_state *state) {
    for (shtc_half h = SHTC_HALF_A; h <= SHTC_HALF_B; h++) {
        shtc_yee_half *half = &yee->halves[h];
        half->stored = shtc_yee_rest_components(state, h);
        half->components = 0;
        SHTC_FOR_SET(c, state->live) {
            const shtc_set bit = shtc_half_of(state->system, c) == h ? shtc_set_of(c, 1) : 0;
            half->components |= bit;
            half->stored |= shtc_is_proportional(state, c) ? 0 : bit;
        }
    }
}

/* For the derivatives of the duals of `read`. All of `zeroed` vanish on their walls. */
static shtc_halo_shape halo_of(const shtc_state *state, shtc_set read, shtc_set zeroed) {
    const shtc_operator *derivatives = &state->system->derivatives;
    shtc_halo_shape shape = {0};
    for (const shtc_term *term = derivatives->terms;
         term < derivatives->terms + derivatives->term_count; term++)
        if (read >> term->column & 1U && term->axis < state->stencil.dimension)
            shtc_yee_halo_widen(&shape, state, term->column,
                                shtc_state_offset_of(state, term->column), 1U << term->axis);
    SHTC_FOR_SET(c, zeroed) {
        shape.odd[c] = (unsigned char)state->odd[c];
    }
    return shape;
}

static void declare_half(shtc_yee_half *half, const shtc_state *state, shtc_inventory *inventory) {
    const int n = state->system->component_count;
    const shtc_set read = half->components & (~half->stored | state->yee->bulk.components);
    const shtc_halo_shape shape = halo_of(state, read, half->components & ~state->confined);
    shtc_inventory_haloed(inventory, &half->q, "state", SHTC_CELLS, n, shape)->lender = state->q;
    shtc_inventory_haloed(inventory, &half->duals, "duals", SHTC_CELLS, half->stored ? n : 0,
                          halo_of(state, half->stored, half->stored))
        ->lender = state->scratch;
    half->q.is_yee = half->duals.is_yee = true;
    shtc_yee_rest_declare(&half->rest, &half->q, &half->duals, inventory);
    const shtc_point at = shtc_point_of(state, "FDTDDuals", SHTC_EVERY_STEP);
    shtc_yee_save(at, half, shtc_load(at, &half->q, SHTC_EVERY_COMPONENT), 0);
    half->publish = at.sweep;
}

shtc_status shtc_yee_locate(shtc_yee *yee, shtc_error *error) {
    if (yee->is_located)
        return SHTC_OK;
    yee->is_located = true;
    shtc_yee_half *halves = yee->halves;
    for (shtc_half h = SHTC_HALF_A; h <= SHTC_HALF_B; h++)
        SHTC_TRY(shtc_yee_rest_locate(&halves[h].rest, error));
    const shtc_yee_rest *rests[] = {&halves[0].rest, &halves[1].rest};
    SHTC_TRY(shtc_bulk_locate(&yee->bulk, rests, error));
    for (const shtc_yee_half *half = halves; half < halves + 2; half++)
        if (half->stored && !(half->stored & ~yee->bulk.components))
            SHTC_TRY(shtc_halo_narrow(&half->duals, &yee->bulk.storing, error));
    return SHTC_OK;
}

void shtc_yee_destroy(shtc_yee *yee) {
    for (shtc_half h = SHTC_HALF_A; h <= SHTC_HALF_B; h++)
        shtc_yee_rest_destroy(&yee->halves[h].rest);
    shtc_bulk_destroy(&yee->bulk);
    yee->is_located = false;
}

shtc_values shtc_yee_duals(shtc_point at, shtc_set set) {
    shtc_values p = {0};
    for (const shtc_yee_half *half = at.state->yee->halves; half < at.state->yee->halves + 2;
         half++) {
        const shtc_set own = set & half->components;
        const shtc_values q = shtc_load(at, &half->q, SHTC_EVERY_COMPONENT);
        p = shtc_plus(at, p, shtc_duals_at(at, q, own & ~half->stored));
        SHTC_FOR_SET(c, own & half->stored) {
            p.of[c] = shtc_sweep_read(at.sweep, &half->duals, c);
        }
    }
    return p;
}

void shtc_yee_save(shtc_point at, const shtc_yee_half *half, shtc_values q, shtc_set unstored) {
    const shtc_block *block = at.state->block[0];
    q = shtc_only(q, half->components);
    shtc_values own = {0};
    const shtc_values local = shtc_duals_at(at, q, half->stored);
    shtc_express(at, 0, q, block->size, block->yee.own_gradient, own.of);
    SHTC_FOR_SET(c, half->components & ~at.state->confined) {
        shtc_sweep_store(at.sweep, &half->q, c, q.of[c]);
    }
    SHTC_FOR_SET(c, half->stored & ~half->rest.components & ~unstored) {
        shtc_sweep_store(at.sweep, &half->duals, c, local.of[c]);
    }
    SHTC_FOR_SET(c, half->rest.is_everywhere ? 0 : half->rest.components & ~unstored) {
        shtc_sweep_store(at.sweep, &half->duals, c, own.of[c]);
    }
}

static void publish_halves(const shtc_yee *yee, bool all) {
    for (const shtc_yee_half *half = yee->halves; half < yee->halves + 2; half++) {
        if (!all && !half->stored)
            continue;
        shtc_sweep_run(half->publish, yee->state->grid);
        shtc_yee_rest_clear(&half->rest);
        shtc_yee_rest_run(&half->rest);
    }
}

void shtc_yee_publish(const shtc_yee *yee) {
    publish_halves(yee, true);
}

void shtc_yee_renew(const shtc_yee *yee) {
    publish_halves(yee, false);
}

static void add(shtc_point at, shtc_set set, shtc_values change) {
    const shtc_yee_half *halves = at.state->yee->halves;
    for (const shtc_yee_half *half = halves; half < halves + 2; half++)
        shtc_yee_save(
            at, half,
            shtc_plus(at, shtc_load(at, &half->q, SHTC_EVERY_COMPONENT), shtc_only(change, set)),
            0);
}

static void follow(const shtc_state *state) {
    for (shtc_half h = SHTC_HALF_A; h <= SHTC_HALF_B; h++)
        shtc_yee_rest_run(&state->yee->halves[h].rest);
}

static void publish(const shtc_state *state) {
    shtc_yee_publish(state->yee);
}

static shtc_set join(const shtc_state *state) {
    const shtc_set joined = shtc_yee_joined(state->yee);
    if (joined)
        shtc_yee_renew(state->yee);
    return joined;
}

static const shtc_duality duality = {
    .load = shtc_yee_duals, .add = add, .follow = follow, .publish = publish, .join = join};

void shtc_yee_declare(shtc_yee *yee, shtc_state *state, bool may_derive,
                      shtc_inventory *inventory) {
    yee->state = state;
    state->yee = yee;
    state->duality = &duality;
    state->scratch->mostly_zero = state->mostly_zero;
    sort_components(yee, state);
    shtc_yee_slots slots = {.taken = yee->halves[0].stored | yee->halves[1].stored};
    for (shtc_half h = SHTC_HALF_A; h <= SHTC_HALF_B; h++) {
        shtc_yee_half *half = &yee->halves[h];
        shtc_yee_rest_lay_out(&half->rest, state, h, &slots);
        shtc_bulk_admit(&yee->bulk, &half->rest, may_derive ? half->stored : 0);
    }
    /* The density of a rest passes through three components. */
    const int components = state->system->component_count;
    const int n = components < 3 && shtc_yee_joined(yee) ? 3 : components;
    shtc_inventory_field(inventory, state->scratch, "scratch", SHTC_CELLS, SHTC_HALOED,
                         slots.next > n ? slots.next : n);
    state->scratch->is_yee = true;
    for (shtc_half h = SHTC_HALF_A; h <= SHTC_HALF_B; h++)
        declare_half(&yee->halves[h], state, inventory);
}
