#include "scheme/duality.h"

static shtc_values load(shtc_point at, shtc_set set) {
    return shtc_duals_at(at, shtc_load_state(at), set);
}

static void add(shtc_point at, shtc_set set, shtc_values change) {
    shtc_save_some(at, at.state->q, set, shtc_plus(at, shtc_load_state(at), change));
}

static void keep_nothing(const shtc_state *state) {
    (void)state;
}

static shtc_set join_nothing(const shtc_state *state) {
    (void)state;
    return 0;
}

const shtc_duality shtc_pointwise_duality = {.load = load,
                                             .add = add,
                                             .follow = keep_nothing,
                                             .publish = keep_nothing,
                                             .join = join_nothing};
