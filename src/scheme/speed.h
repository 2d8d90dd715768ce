/* How fast the waves of a state are.
 *
 * A wave between two coupled fields moves at the geometric mean of their stiffnesses. The maxima of
 * those bound it. Where materials change both, the maxima may lie in different media, and the bound
 * is then taken point by point. */
#ifndef SHTC_SCHEME_SPEED_H
#define SHTC_SCHEME_SPEED_H

#include "scheme/survey.h"

typedef struct {
    double wave;      /* of the fastest wave in any one medium */
    double coupling;  /* from the maxima: no less than any pairing of two points could give */
    double frequency; /* bounds the eigenvalues of the collocated operator, interfaces included */
} shtc_speeds;

/* Collective. `survey` is that of the whole state. May overwrite the state's scratch. */
shtc_speeds shtc_speeds_of(const shtc_state *state, const shtc_survey *survey);

/* Collective. The fastest wave in a box of cells. Overwrites the state's scratch. */
double shtc_speed_within(const shtc_state *state, const shtc_box *box);

#endif
