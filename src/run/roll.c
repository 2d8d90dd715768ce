#include "run/roll.h"

#include <stdbool.h>
#include <stdio.h>

#include "base/error.h"

enum { TAG = 7002 };

static struct {
    bool is_open;
    MPI_Comm comm;
} shared;

static bool is_shared(MPI_Comm comm) {
    int likeness = MPI_UNEQUAL;
    if (shared.is_open)
        MPI_Comm_compare(comm, shared.comm, &likeness);
    return likeness == MPI_CONGRUENT;
}

/* In a ring of ranks that are not all ending, one that ends follows one that goes on. */
static void pass_round(MPI_Comm comm, shtc_intent intent) {
    int rank, size, own = (int)intent, before = own;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    if (size > 1)
        MPI_Sendrecv(&own, 1, MPI_INT, (rank + 1) % size, TAG, &before, 1, MPI_INT,
                     (rank + size - 1) % size, TAG, comm, MPI_STATUS_IGNORE);
    if (intent != SHTC_ENDING || before == SHTC_ENDING)
        return;
    (void)fprintf(stderr,
                  "shtc: error: rank %d is ending while others go on, and they would wait for it "
                  "for ever; all ranks must make the same calls\n",
                  rank);
    MPI_Abort(comm, SHTC_INTERNAL_ERROR);
}

void shtc_roll_open(MPI_Comm comm) {
    if (!shared.is_open)
        MPI_Comm_dup(comm, &shared.comm);
    shared.is_open = true;
}

void shtc_roll_close(void) {
    int ended;
    MPI_Finalized(&ended);
    if (shared.is_open && !ended) {
        pass_round(shared.comm, SHTC_ENDING);
        MPI_Comm_free(&shared.comm);
    }
    shared.is_open = false;
}

void shtc_roll_call(MPI_Comm own, shtc_intent intent) {
    pass_round(is_shared(own) ? shared.comm : own, intent);
}

void shtc_roll_call_on_entry(MPI_Comm comm) {
    if (is_shared(comm))
        pass_round(shared.comm, SHTC_GOING_ON);
}
