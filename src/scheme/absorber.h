/* Perfectly matched layers. Along an absorbing axis k, each term g = H_k dp/dx_k of K p becomes
 * g - psi, with a memory  dpsi/dt = sigma (g - psi).  This stretches x_k by
 * 1 + sigma / (i omega) whatever the energy is. All of it is stored and computed in the layers
 * alone. */
#ifndef SHTC_SCHEME_ABSORBER_H
#define SHTC_SCHEME_ABSORBER_H

#include "scheme/inventory.h"
#include "scheme/ledger.h"
#include "scheme/speed.h"

/* A row of K p along an absorbing axis. */
typedef struct {
    int component, layer; /* the layer is an index into `axes` */
    int block, index;     /* of its memory */
} shtc_absorbed_term;

typedef struct {
    const shtc_state *state;
    int axis_count, axes[3]; /* that absorb */
    shtc_region regions[3];  /* likewise: the layers at both ends */
    int term_count;
    shtc_absorbed_term terms[3 * SHTC_MAX_COMPONENTS];
    const shtc_region *layer_regions[3], *term_regions[2][3 * SHTC_MAX_COMPONENTS];
    shtc_field memory[2]; /* by block */
    shtc_field sigma[2];  /* by the place along the layer's axis */
    double speeds[3][2];  /* of the fastest wave in each layer at the start; 0 until matched */
    double speed;         /* the largest, which serves where a checkpoint has no others */

    shtc_sweep *background_sweep;
    shtc_box next_to_walls[2][3][2]; /* by place, axis and side */
    double signs[3];                 /* by layer, in that sweep */
} shtc_absorber;

/* How many of the places have a sigma. */
static inline unsigned shtc_absorber_places(const shtc_absorber *absorber) {
    return absorber->state->stencil.is_yee ? 2 : (unsigned)absorber->state->block_count;
}

void shtc_absorber_declare(shtc_absorber *absorber, const shtc_state *state,
                           const shtc_domain *domain, shtc_inventory *inventory);

/* Lists fields in the shape of the memory, one for each block. */
void shtc_absorber_declare_like_memory(const shtc_absorber *absorber, shtc_field *parts,
                                       const char *name, shtc_inventory *inventory);

/* Makes the regions; it can fail on one rank alone. `estimate` only sizes them, for a forecast. */
shtc_status shtc_absorber_create(shtc_absorber *absorber, shtc_error *error);
void shtc_absorber_estimate(shtc_absorber *absorber, const shtc_domain *domain,
                            const shtc_partition *partition, const shtc_layout *layout);
void shtc_absorber_destroy(shtc_absorber *absorber);

/* One term at a point of its layer. */
typedef struct {
    shtc_point at;
    const shtc_absorber *absorber;
    const shtc_absorbed_term *term;
    shtc_node sigma;
} shtc_layer_point;

shtc_node shtc_layer_derivative(shtc_layer_point in, shtc_values p); /* g */
shtc_node shtc_layer_read(shtc_layer_point in, const shtc_field *parts);
void shtc_layer_store(shtc_layer_point in, const shtc_field *parts, shtc_node value);

/* A scheme's way of advancing a memory. Returns the psi that enters the rate. */
typedef shtc_node shtc_memory_rule(shtc_layer_point in, const void *context);

/* Adds a pass over each layer, which adds the psi of the terms in `rows` to `forcing` and books its
 * work; either may be NULL. `running` has a component for each layer. A pass over all follows. */
void shtc_absorber_describe(const shtc_absorber *absorber, shtc_point at, shtc_set rows,
                            shtc_memory_rule *rule, const void *context, shtc_values *forcing,
                            const shtc_booking *booking, const shtc_field *running);

/* A bit for each axis with a layer. */
unsigned shtc_absorber_axes(const shtc_absorber *absorber);

/* absorber_profile.c */

/* Collective. Matches the layers of `domain` to the state, unless they have their speeds. The
 * state's grid may be a coarser sample of the domain. Overwrites its scratch. */
void shtc_absorber_match(shtc_absorber *absorber, shtc_speedometer *meter,
                         const shtc_domain *domain);
void shtc_absorber_forget(shtc_absorber *absorber);

/* Sets sigma from the speeds. */
void shtc_absorber_tune(shtc_absorber *absorber);

/* The largest sigma; 0 without layers. */
double shtc_absorber_peak(const shtc_absorber *absorber, const shtc_domain *domain);

/* absorber_background.c. A layer's wall would force some duals to zero. Starting the memory at the
 * jump that the wall makes holds them as they are instead: a uniform background stays steady. */
void shtc_absorber_describe_background(shtc_absorber *absorber, const shtc_domain *domain);
void shtc_absorber_hold_background(shtc_absorber *absorber); /* collective */

#endif
