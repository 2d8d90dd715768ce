/* One batch of a halo's messages: a PetscSF between packed buffers, on the DMDA's neighbours. */
#ifndef SHTC_GRID_MESSAGES_H
#define SHTC_GRID_MESSAGES_H

#include <petscsf.h>

#include "grid/parcels.h"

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

/* Collective, with nothing under way. See shtc_halo_narrow. */
shtc_status shtc_messages_narrow(shtc_messages *messages, const shtc_field *field,
                                 const shtc_halo_shape *shape, const shtc_region *region,
                                 shtc_error *error);

/* `receive` with a NULL field only waits. */
void shtc_messages_send(const shtc_messages *messages, const shtc_field *field,
                        const shtc_halo_shape *shape);
void shtc_messages_receive(const shtc_messages *messages, const shtc_field *field,
                           const shtc_halo_shape *shape);

#endif
