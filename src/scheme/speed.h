/* How fast the waves of a state are.
 *
 * A wave between two coupled fields moves at the geometric mean of their stiffnesses. The maxima of
 * those bound it. Where materials change both, the maxima may lie in different media, and the bound
 * is then taken point by point. */
#ifndef SHTC_SCHEME_SPEED_H
#define SHTC_SCHEME_SPEED_H

#include "scheme/bounds.h"

typedef struct {
    double wave;      /* of the fastest wave in any one medium */
    double coupling;  /* from the maxima: no less than any pairing of two points could give */
    double frequency; /* bounds the eigenvalues of the derivatives, unless staggered; at interfaces
                         too */
    double oscillation, decay,
        conduction; /* bound those of J, and of R outside and in conductors */
} shtc_speeds;

typedef struct {
    const shtc_state *state;
    bool is_local; /* the maxima can mislead */
    shtc_sweep *roots_sweep, *local_sweep;
    shtc_box boxes[2]; /* by place */
    struct {
        double wave, frequency, root[SHTC_MAX_FIELDS];
    } found;
} shtc_speedometer;

/* The `coupling` of these largest stiffnesses, by field. */
double shtc_coupling_speed(const shtc_system *system, const double *stiffness);

void shtc_speedometer_describe(shtc_speedometer *meter, const shtc_state *state);

/* Collective. Both may overwrite the state's scratch. */
shtc_speeds shtc_speeds_of(shtc_speedometer *meter, const shtc_bounds *bounds);
double shtc_speed_within(shtc_speedometer *meter, const shtc_box *cells);

#endif
