/* Filling halos: from the DMDA's neighbours, across periodic ends, and by mirroring at walls.
 *
 * A sweep sends what it has written in two batches, one after the rim and one after the shell (see
 * layout.h). The next sweep needs the first before its core and the second before its rim, so each
 * travels while a large part of the points is being computed. */
#ifndef SHTC_GRID_HALO_H
#define SHTC_GRID_HALO_H

#include "grid/field.h"

enum { SHTC_ALL_AXES = 7, SHTC_MAX_HALO_COMPONENTS = 2 * SHTC_MAX_COMPONENTS + 2 };

/* What the stencils need of a field. */
typedef struct {
    int depth[2];      /* below and above the owned points */
    bool with_corners; /* and edges */
    /* By component. Bit k of `axes`: it is read across axis k. Bit k of `odd`: it changes sign
     * across a wall normal to that axis, and is set to zero on that wall's vertices. */
    unsigned char axes[SHTC_MAX_HALO_COMPONENTS], odd[SHTC_MAX_HALO_COMPONENTS];
} shtc_halo_shape;

/* Collective. It serves any one field with this one's place and components at a time. Destroy it
 * even after a failure; that waits for messages under way. */
shtc_status shtc_halo_create(const shtc_field *field, const shtc_halo_shape *shape,
                             shtc_halo **halo, shtc_error *error);
void shtc_halo_destroy(shtc_halo *halo);

/* Collective. From now on, each message holds only a box around what lies near the sender's region.
 * The remainder of the halo from other ranks is left as it is. */
shtc_status shtc_halo_narrow(const shtc_field *field, const shtc_region *region, shtc_error *error);

/* For a field with a halo of its own. After writing each span, `fill_span` does what it can while
 * that is in cache. `send` is collective. `receive` does nothing unless its batch is under way. */
void shtc_halo_fill_span(const shtc_field *field, const shtc_span *span);
void shtc_halo_send(const shtc_field *field, shtc_batch batch);
void shtc_halo_receive(const shtc_field *field, shtc_batch batch);

/* Lets MPI move messages, which it does only within its calls. */
void shtc_halo_progress(const shtc_grid *grid);

/* Components of a field with room for a halo. */
typedef struct {
    const shtc_field *field;
    int first, count;
    const unsigned *odd; /* one per component, as in the shape, or NULL if all are even */
} shtc_halo_part;

/* Collective. Fills all of the room at once, outside a sweep. */
void shtc_halo_exchange(const shtc_halo_part *part);

#endif
