/* A sweep states what happens at one point, as expressions in a graph. The back end runs it at all
 * of them: it owns the loops, the halos, the vector width and the order in which memory is touched.
 *
 * A sweep is a series of passes. Within one, all reads come before all stores; a later pass sees an
 * earlier one's stores at its own point. No sweep reads a field at neighbours and also stores it.
 * Fields, scalars and totals are named by address, and looked at each time the sweep runs. */
#ifndef SHTC_SWEEP_SWEEP_H
#define SHTC_SWEEP_SWEEP_H

#include "formula/graph.h"
#include "grid/field.h"

typedef struct shtc_backend shtc_backend;
typedef struct shtc_sweep shtc_sweep;

/* One that runs now and then is not worth compiling. */
typedef enum { SHTC_EVERY_STEP, SHTC_SELDOM } shtc_usage;

/* The back end owns it, and reports a failure of any call below when it is finished. `name` is a
 * literal, for PETSc's log and the emitted code. It starts with a pass over all points. */
shtc_sweep *shtc_sweep_create(shtc_backend *backend, const char *name, shtc_usage usage);
shtc_graph *shtc_sweep_graph(shtc_sweep *sweep);

/* Starts a pass over a region, or all points for NULL. It runs *repeats times, or once for NULL.
 * Only a pass over a sparse component's own region can use it. */
void shtc_sweep_pass(shtc_sweep *sweep, const shtc_region *region, const int *repeats);

shtc_node shtc_sweep_read(shtc_sweep *sweep, const shtc_field *field, int component);
void shtc_sweep_store(shtc_sweep *sweep, const shtc_field *field, int component, shtc_node value);

/* The same for a component that is level, wherever the sweep runs, over a span's cells and as far
 * as they are shifted. Its field needs no halo, and compiled code reads one point of it. */
shtc_node shtc_sweep_level(shtc_sweep *sweep, const shtc_field *field, int component);

/* A value at the point so many cells further along an axis. Its fields have room for a halo. */
shtc_node shtc_sweep_shift(shtc_sweep *sweep, shtc_node value, int axis, int cells);

/* The same value, computed once rather than anew for each shift. It serves this pass alone, and can
 * be shifted within the halo along x, and along y too if `axes` is 2. */
shtc_node shtc_sweep_share(shtc_sweep *sweep, shtc_node value, int axes);

/* The same at every point. A series has one value for each repeat of a pass. */
shtc_node shtc_sweep_scalar(shtc_sweep *sweep, const double *value);
shtc_node shtc_sweep_series(shtc_sweep *sweep, const double *values);

/* `value` at the rank's own points, and zero on padding. Whatever changes a state goes through it.
 */
shtc_node shtc_sweep_owned(shtc_sweep *sweep, shtc_place place, shtc_node value);

/* A point's share of a cell's volume: less than 1 on walls, and 0 on padding. */
shtc_node shtc_sweep_weight(shtc_sweep *sweep, shtc_place place);

/* 1 within a box of global indices, and 0 elsewhere. */
shtc_node shtc_sweep_inside(shtc_sweep *sweep, shtc_place place, const shtc_box *box);

/* Adds to a value that later passes can use. `*sum` is SHTC_ZERO at first. */
void shtc_sweep_add_to(shtc_sweep *sweep, shtc_node *sum, shtc_node value);

/* Over this rank's points, added to what the total holds. A plain sum depends on the partition in
 * its last bits. Its terms, and those of an exact one, must be zero on padding. The largest
 * magnitude counts NaN as infinite. */
void shtc_sweep_sum(shtc_sweep *sweep, double *total, shtc_node value);
void shtc_sweep_sum_exactly(shtc_sweep *sweep, shtc_sum *total, shtc_node value);
void shtc_sweep_largest(shtc_sweep *sweep, shtc_place place, double *total, shtc_node value);

/* Runs in place of a principal, which may be a stand-in itself, on the spans that do not meet the
 * region. It stores no other fields than that does, and reaches no further. */
void shtc_sweep_stand_in(shtc_sweep *sweep, shtc_sweep *principal, const shtc_region *region);

/* The sweeps that were created after `before` are two series with the same names, or else
 * shtc_backend_finish fails. Each of the first then stands in for its like in the second. */
shtc_sweep *shtc_backend_latest(const shtc_backend *backend);
void shtc_sweeps_stand_in(const shtc_sweep *before, const shtc_region *region);

/* Collective if it stores a field with a halo of its own, which it then sends. It waits for those
 * that it reads. Any other field's halo is the caller's to fill. */
void shtc_sweep_run(shtc_sweep *sweep, const shtc_grid *grid);

#endif
