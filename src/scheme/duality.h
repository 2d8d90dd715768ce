/* How a scheme keeps the duals in step with the state, for the parts that all schemes share. */
#ifndef SHTC_SCHEME_DUALITY_H
#define SHTC_SCHEME_DUALITY_H

#include "scheme/point.h"

/* The last three are collective. */
typedef struct shtc_duality {
    /* The duals of a set, at the state as it stands. */
    shtc_values (*load)(shtc_point at, shtc_set set);

    /* Adds to a set, none of it confined. `follow` comes after each run of that sweep. */
    void (*add)(shtc_point at, shtc_set set, shtc_values change);
    void (*follow)(const shtc_state *state);

    /* After the state has changed in any other way. */
    void (*publish)(const shtc_state *state);

    /* Puts those duals that depend on other points into the scratch, and returns their set. */
    shtc_set (*join)(const shtc_state *state);
} shtc_duality;

/* Where each dual is a function of the state at its own point. */
extern const shtc_duality shtc_pointwise_duality;

#endif
