#include "grid/messages.h"

#include <stdlib.h>

#include "grid/petsc.h"

/* A node of the forest is a unit of values, which keeps its indices few. */
static void list_roots(const shtc_parcel_list *received, PetscSFNode *roots) {
    for (int p = 0; p < received->count; p++) {
        const shtc_parcel *parcel = &received->parcels[p];
        const ptrdiff_t end = p + 1 < received->count ? parcel[1].offset : received->values;
        for (ptrdiff_t at = 0; parcel->offset + at < end; at += SHTC_PARCEL_UNIT)
            *roots++ =
                (PetscSFNode){parcel->sender, (PetscInt)((parcel->origin + at) / SHTC_PARCEL_UNIT)};
    }
}

static PetscErrorCode create_forest(MPI_Comm comm, shtc_messages *messages) {
    const PetscInt leaves = (PetscInt)(messages->received.values / SHTC_PARCEL_UNIT);
    PetscSFNode *roots = NULL;
    PetscInt destinations = 0;
    PetscCall(PetscMalloc1(leaves, &roots));
    list_roots(&messages->received, roots);
    PetscCall(PetscSFCreate(comm, &messages->forest));
    MPI_Type_contiguous(SHTC_PARCEL_UNIT, MPI_DOUBLE, &messages->unit);
    MPI_Type_commit(&messages->unit);
    PetscCall(PetscSFSetGraph(messages->forest,
                              (PetscInt)(messages->sent.values / SHTC_PARCEL_UNIT), leaves, NULL,
                              PETSC_OWN_POINTER, roots, PETSC_OWN_POINTER));
    PetscCall(PetscSFSetType(messages->forest, PETSCSFBASIC));
    PetscCall(PetscSFSetUp(messages->forest));
    PetscCall(PetscSFGetLeafRanks(messages->forest, &destinations, NULL, NULL, NULL));
    messages->destinations = (int)destinations;
    return 0;
}

static shtc_status open_boxes(MPI_Comm comm, shtc_messages *messages, shtc_error *error) {
    /* All ranks use the forest or none does: PETSc counts its tags on each rank alone. */
    int parcels = messages->sent.count;
    MPI_Allreduce(MPI_IN_PLACE, &parcels, 1, MPI_INT, MPI_MAX, comm);
    if (parcels == 0)
        return SHTC_OK;
    messages->outbox = calloc((size_t)messages->sent.values + 1, sizeof(double));
    messages->inbox = calloc((size_t)messages->received.values + 1, sizeof(double));
    SHTC_TRY(shtc_agree(
        comm, messages->outbox && messages->inbox ? SHTC_OK : shtc_fail_memory(error), error));
    return shtc_petsc_status(create_forest(comm, messages), SHTC_INTERNAL_ERROR, "planning a halo",
                             error);
}

shtc_status shtc_messages_create(const shtc_field *field, const shtc_halo_shape *shape,
                                 shtc_batch batch, shtc_messages *messages, shtc_error *error) {
    if (field->grid->team.size == 1)
        return SHTC_OK;
    shtc_parcels_plan(field, shape, batch, &messages->sent, &messages->received);
    return open_boxes(field->grid->team.comm, messages, error);
}

void shtc_messages_destroy(shtc_messages *messages) {
    if (messages->forest) {
        (void)PetscSFDestroy(&messages->forest);
        MPI_Type_free(&messages->unit);
    }
    free(messages->outbox);
    free(messages->inbox);
    messages->outbox = messages->inbox = NULL;
}

/* A failure within a message aborts the job, since other ranks would wait for ever. */
static void begin(const shtc_messages *messages) {
    PetscCallAbort(PetscObjectComm((PetscObject)messages->forest),
                   PetscSFBcastBegin(messages->forest, messages->unit, messages->outbox,
                                     messages->inbox, MPI_REPLACE));
}

static void end(const shtc_messages *messages) {
    PetscCallAbort(PetscObjectComm((PetscObject)messages->forest),
                   PetscSFBcastEnd(messages->forest, messages->unit, messages->outbox,
                                   messages->inbox, MPI_REPLACE));
}

shtc_status shtc_messages_narrow(shtc_messages *messages, const shtc_field *field,
                                 const shtc_halo_shape *shape, const shtc_region *region,
                                 shtc_error *error) {
    if (!messages->forest)
        return SHTC_OK;
    shtc_parcels_narrow(&messages->sent, field, shape, region, messages->outbox);
    begin(messages);
    end(messages);
    shtc_parcels_follow(&messages->received, field, shape, messages->inbox);
    shtc_messages_destroy(messages);
    return open_boxes(field->grid->team.comm, messages, error);
}

void shtc_messages_send(const shtc_messages *messages, const shtc_field *field,
                        const shtc_halo_shape *shape) {
    if (!messages->forest)
        return;
    shtc_team *team = &field->grid->team;
    const double start = MPI_Wtime();
    shtc_parcels_pack(&messages->sent, field, shape, SHTC_PACK, messages->outbox);
    begin(messages);
    team->traffic.messages += messages->destinations;
    team->traffic.message_bytes += messages->sent.values * (int64_t)sizeof(double);
    team->traffic.halo_seconds += MPI_Wtime() - start;
}

void shtc_messages_receive(const shtc_messages *messages, const shtc_field *field,
                           const shtc_halo_shape *shape) {
    if (!messages->forest)
        return;
    const double start = MPI_Wtime();
    end(messages);
    if (!field)
        return;
    shtc_parcels_pack(&messages->received, field, shape, SHTC_UNPACK, messages->inbox);
    field->grid->team.traffic.halo_seconds += MPI_Wtime() - start;
}
