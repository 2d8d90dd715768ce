/* Perfectly matched layers. Along an absorbing axis k, each term g = H_k dp/dx_k of K p becomes
 * g - psi, with a memory  dpsi/dt = sigma (g - psi).  This stretches x_k by
 * 1 + sigma / (i omega) whatever the energy is. */
#ifndef SHTC_SCHEME_ABSORBER_H
#define SHTC_SCHEME_ABSORBER_H

#include "scheme/inventory.h"

/* A term of K p along an absorbing axis. Term t of a block has component t of its memory. */
typedef struct {
    int component; /* within the block */
    int profile;   /* component of `sigma` */
    shtc_operator_row row;
} shtc_absorbed_term;

typedef struct {
    const shtc_state *state;
    int axis_count, axes[3]; /* that absorb */
    int term_count[2];
    shtc_absorbed_term terms[2][3 * SHTC_MAX_COMPONENTS];
    shtc_field memory[2], sigma[2];
    unsigned char *reached; /* by span: bit a is set if a layer along axes[a] reaches it */
    double speeds[3][2];    /* of the fastest wave in each layer at the start; 0 until matched */
    double speed;           /* the largest, which serves where a checkpoint has no others */
} shtc_absorber;

void shtc_absorber_declare(shtc_absorber *absorber, const shtc_state *state,
                           const shtc_domain *domain, shtc_inventory *inventory);

/* It can fail on one rank alone. */
shtc_status shtc_absorber_create(shtc_absorber *absorber, shtc_error *error);
void shtc_absorber_destroy(shtc_absorber *absorber);

/* Collective. Matches the layers of `domain` to the state, unless they have their speeds. The
 * state's grid may be a coarser sample of the domain. Overwrites its scratch. */
void shtc_absorber_match(shtc_absorber *absorber, const shtc_domain *domain);
void shtc_absorber_forget(shtc_absorber *absorber);

/* Sets sigma from the speeds. */
void shtc_absorber_tune(shtc_absorber *absorber);

/* Collective. A layer's wall would force some duals to zero. This starts the memory at the jump
 * that the wall makes, which holds them as they are instead: a uniform background stays steady. */
void shtc_absorber_hold_background(const shtc_absorber *absorber);

/* A bit for each axis with a layer. */
unsigned shtc_absorber_axes(const shtc_absorber *absorber);

/* The largest sigma; 0 without layers. */
double shtc_absorber_peak(const shtc_absorber *absorber, const shtc_domain *domain);

static inline bool shtc_absorber_reaches(const shtc_absorber *absorber,
                                         const shtc_absorbed_term *term, const shtc_span *span) {
    return absorber->reached[span - absorber->state->grid->spans.first] >> term->profile & 1;
}

/* For an explicit step: rate = dpsi/dt. */
void shtc_absorber_rate(const shtc_absorber *absorber, int block, int term, const shtc_span *span,
                        const double *g, const double *psi, double *rate);

/* For a midpoint step of size dt: the mean of psi over the step. A NULL `psi` is zero. */
void shtc_absorber_midpoint(const shtc_absorber *absorber, int block, int term,
                            const shtc_span *span, double dt, const double *g, const double *psi,
                            double *mean);

#endif
