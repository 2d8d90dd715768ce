/* A monitor's sums, on the ranks that own their points. Calls that take an error are collective. */
#ifndef SHTC_ANALYSIS_MONITOR_MONITOR_H
#define SHTC_ANALYSIS_MONITOR_MONITOR_H

#include "analysis/monitor/plan.h"
#include "analysis/quantity.h"
#include "analysis/sampler.h"

#define SHTC_MONITOR_PREFIX "monitor_" /* of its records' names */

typedef struct {
    shtc_monitor_part plan;
    shtc_field entries;                        /* boxed; at each point, one for each component */
    shtc_sampler *samplers[SHTC_OFFSET_COUNT]; /* of a panel */
} shtc_monitored;

typedef struct {
    const shtc_problem *problem;
    const shtc_monitor_spec *spec;
    const shtc_state *state;
    shtc_tally tally;
    int part_count;
    shtc_monitored *parts;
    double *samples; /* room for those of one sampler */
} shtc_monitor;

/* Borrows all. `comm` has the grid's ranks, and carries no other messages meanwhile. Destroy it
 * even after a failure. */
shtc_status shtc_monitor_create(const shtc_problem *problem, const shtc_monitor_spec *spec,
                                const shtc_state *state, MPI_Comm comm, shtc_monitor *monitor,
                                shtc_error *error);
void shtc_monitor_destroy(shtc_monitor *monitor);

/* Collective. Takes the present state, completed to be sampled. */
void shtc_monitor_sample(shtc_monitor *monitor);

/* The entries of each part come first. Returns their number; `records` may be NULL. */
int shtc_monitor_records(shtc_monitor *monitor, shtc_record *records);

/* map.c */
void shtc_map_sample(const shtc_monitor *monitor);

/* Collective, during a reading of the tally. One total of a field or its dual, as a snapshot shows
 * it, in the state's scratch. */
shtc_halo_part shtc_map_show(const shtc_monitor *monitor, const shtc_quantity *quantity, int total);

/* flux.c. Creating can fail on one rank alone. */
shtc_status shtc_surface_create(shtc_monitor *monitor, MPI_Comm comm, shtc_error *error);
void shtc_surface_sample(const shtc_monitor *monitor);

/* During a reading of the tally: Re(conj(p) . H_n p)/2 over the surface, for each frequency. */
shtc_status shtc_surface_spectrum(const shtc_monitor *monitor, double *fluxes, shtc_error *error);

#endif
