/* How output plugs into the time loop. After each step the loop asks every observer, in order,
 * whether it is due, completes the state as far as that one needs, and lets it look. */
#ifndef SHTC_RUN_OBSERVER_H
#define SHTC_RUN_OBSERVER_H

#include "run/meter.h"
#include "shtc.h"

typedef struct {
    bool is_boundary; /* the start or the end of the run */
    bool has_landed;  /* on one of the times of the schedule */
} shtc_occasion;

/* Each gives the same answer on every rank, and those with an error are collective. */
typedef struct {
    shtc_phase phase; /* that its time counts as */
    shtc_purpose purpose;

    /* Never twice for one step. */
    bool (*is_due)(const shtc_simulation *simulation, shtc_occasion occasion);
    shtc_status (*observe)(shtc_simulation *simulation, shtc_error *error);

    /* After each checkpoint, to bring its files up to date; may be NULL. */
    shtc_status (*publish)(shtc_simulation *simulation, shtc_error *error);
} shtc_observer;

/* Ends with NULL. Those that sample come before those that examine. */
extern const shtc_observer *const shtc_observers[];

extern const shtc_observer shtc_monitor_observer;

#endif
