/* One batch of a halo's messages: a PetscSF between packed buffers, on the DMDA's neighbours. */
#ifndef SHTC_GRID_MESSAGES_H
#define SHTC_GRID_MESSAGES_H

#include <petscsf.h>

#include "grid/halo.h"

enum { SHTC_MAX_PARCELS = 2 * 27 };

/* A box that travels, in local indices. The receiver finds the sender in `direction`. */
typedef struct {
    int direction[3];
    shtc_box box;
    ptrdiff_t offset; /* in the buffer */
} shtc_parcel;

typedef struct {
    int count;
    ptrdiff_t values;
    shtc_parcel parcels[SHTC_MAX_PARCELS];
} shtc_parcel_list;

typedef struct {
    shtc_parcel_list sent, received;
    double *outbox, *inbox;
    PetscSF forest; /* NULL if no rank has anything to send */
    MPI_Datatype unit;
    int destinations;
} shtc_messages;

/* Collective. Start from {0}, and destroy it even after a failure. */
shtc_status shtc_messages_create(const shtc_field *field, const shtc_halo_shape *shape,
                                 shtc_batch batch, shtc_messages *messages, shtc_error *error);
void shtc_messages_destroy(shtc_messages *messages);

/* `receive` with a NULL field only waits. */
void shtc_messages_send(const shtc_messages *messages, const shtc_field *field,
                        const shtc_halo_shape *shape);
void shtc_messages_receive(const shtc_messages *messages, const shtc_field *field,
                           const shtc_halo_shape *shape);

#endif
