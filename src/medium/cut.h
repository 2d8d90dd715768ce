/* The phases within a small box that surfaces cut.
 *
 * The integral over the box is nested, axis within axis. Each is split where a surface crosses the
 * edges of what lies within it, so that Gauss's rule sees smooth integrands alone (Saye, 2015).
 * That is exact for a plane, and the result follows a moving surface without steps. */
#ifndef SHTC_MEDIUM_CUT_H
#define SHTC_MEDIUM_CUT_H

#include "medium/mixture.h"

typedef struct {
    int dimension;
    double corner[3], size[3]; /* a size is negative in a mirror image */
} shtc_cut_box;

/* The weights are shares of the box. The values are the centroid, with 0 to 1 across the box, and
 * then the quantities; `room` holds as many. */
void shtc_cut(const shtc_tape *tape, const shtc_cut_box *box, double *room, shtc_mixture *parts);

#endif
