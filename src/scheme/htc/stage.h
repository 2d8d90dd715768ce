/* One Runge-Kutta stage as one sweep. At each point it takes the rate from the duals, forms the
 * sums, and writes the duals of the next stage value, which itself is never stored. */
#ifndef SHTC_SCHEME_HTC_STAGE_H
#define SHTC_SCHEME_HTC_STAGE_H

#include "scheme/htc/duals.h"
#include "scheme/htc/runge_kutta.h"
#include "scheme/scheme.h"

/* What the stages share. */
typedef struct {
    shtc_dynamics *dynamics;
    shtc_rk_plan plan;
    shtc_duals duals;
    shtc_field registers[SHTC_MAX_REGISTERS];        /* the first is the state itself */
    shtc_field memory_registers[SHTC_MAX_REGISTERS]; /* likewise for the layers' memory */
    shtc_field memory_stage;
} shtc_stages;

/* Runs stage s on this rank, and leaves the halo of the new duals to be exchanged. The last stage
 * surveys the new state. */
void shtc_stage_sweep(shtc_stages *stages, int s, shtc_ledger *ledger, shtc_attempt *attempt);

#endif
