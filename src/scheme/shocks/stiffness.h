/* What turns a wave system's slopes into the units of a viscosity. */
#ifndef SHTC_SCHEME_SHOCKS_STIFFNESS_H
#define SHTC_SCHEME_SHOCKS_STIFFNESS_H

#include "scheme/shocks/shocks.h"

/* The fields whose stiffness depends on the state. */
shtc_set shtc_stiffness_varying(const shtc_state *state);

/* Takes the extremes of one such field's. */
void shtc_stiffness_measure(shtc_point at, shtc_shocks *shocks, int field);

/* The root of a field's largest stiffness. */
shtc_node shtc_largest_root(shtc_point at, const shtc_shocks *shocks, int field);

/* The root of a component's stiffness is the product of these two. Unless materials change it, its
 * largest value stands for it. Locally, it leaves out components that lie elsewhere. */
shtc_node shtc_uniform_root(shtc_point at, const shtc_shocks *shocks, int c);
shtc_node shtc_local_root(shtc_point at, int c);

/* Times that root, this bounds the speed of the component's waves. */
shtc_node shtc_partner_root(shtc_point at, const shtc_shocks *shocks, int c);

#endif
