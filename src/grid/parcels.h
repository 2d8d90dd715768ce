/* Which boxes of a field travel in one batch of its halo, and where they lie in the buffers. */
#ifndef SHTC_GRID_PARCELS_H
#define SHTC_GRID_PARCELS_H

#include "grid/fill.h"

enum {
    SHTC_MAX_PARCELS = 2 * 27,
    SHTC_PARCEL_UNIT = 32 /* values; each parcel is padded to a multiple */
};

/* In local indices. The receiver finds the sender in `direction`. */
typedef struct {
    int direction[3];
    shtc_box box;
    ptrdiff_t offset; /* in the buffer */
    int sender;       /* these two of a received one alone */
    ptrdiff_t origin; /* in the sender's buffer */
} shtc_parcel;

typedef struct {
    int count;
    ptrdiff_t values;
    shtc_parcel parcels[SHTC_MAX_PARCELS];
} shtc_parcel_list;

void shtc_parcels_plan(const shtc_field *field, const shtc_halo_shape *shape, shtc_batch batch,
                       shtc_parcel_list *sent, shtc_parcel_list *received);

void shtc_parcels_pack(const shtc_parcel_list *list, const shtc_field *field,
                       const shtc_halo_shape *shape, shtc_packing way, double *buffer);

/* The sender cuts its parcels down to what lies near a region. In the buffer, where each one was,
 * it leaves a note of that for the receiver to follow. */
void shtc_parcels_narrow(shtc_parcel_list *sent, const shtc_field *field,
                         const shtc_halo_shape *shape, const shtc_region *region, double *notes);
void shtc_parcels_follow(shtc_parcel_list *received, const shtc_field *field,
                         const shtc_halo_shape *shape, const double *notes);

#endif
