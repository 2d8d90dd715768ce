/* The roll call at the start of the library's collective calls. A rank that ends on its own, as by
 * sys.exit in Python, cleans up while the others wait for it in a step. This ends the job then. */
#ifndef SHTC_RUN_ROLL_H
#define SHTC_RUN_ROLL_H

#include <mpi.h>

typedef enum { SHTC_GOING_ON, SHTC_ENDING } shtc_intent;

/* Collective. Between these two, all simulations on the ranks of `comm` share one roll, so it does
 * not matter which of them each rank has turned to. Closing it is a last call. */
void shtc_roll_open(MPI_Comm comm);
void shtc_roll_close(void);

/* Collective, at one message a rank. `own` is a communicator that the caller has no part in. */
void shtc_roll_call(MPI_Comm own, shtc_intent intent);

/* Collective, where there is only the caller's communicator. It needs the shared roll. */
void shtc_roll_call_on_entry(MPI_Comm comm);

#endif
