/* A system as it was understood, for people to read. */
#ifndef SHTC_MODEL_EQUATIONS_H
#define SHTC_MODEL_EQUATIONS_H

#include "model/system.h"

/* Appends the right-hand side of a component, such as "dx(H2) - dy(H1) - wp*W3". */
void shtc_equations_append_rate(const shtc_system *system, int component, shtc_text *text);

/* The axes across which a component changes sign at a wall, such as "xz". */
const char *shtc_equations_odd_axes(const shtc_component *component);

/* Appends every field with its half, place, involution, rates and parities, and then what stands in
 * the way of a scheme or a wall. */
void shtc_equations_describe(const shtc_system *system, shtc_text *text);

#endif
