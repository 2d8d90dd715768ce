/* What a monitor asks for, and the parts of the grid that it keeps. Arithmetic only. */
#ifndef SHTC_ANALYSIS_MONITOR_PLAN_H
#define SHTC_ANALYSIS_MONITOR_PLAN_H

#include "analysis/monitor/tally.h"
#include "analysis/taps.h"
#include "scheme/solver.h"

enum { SHTC_NO_FLUX = -1, SHTC_FLUX_OUT_OF_BOX = 3 };

typedef struct {
    const char *name;
    shtc_tally_spec tally;
    int flux;                  /* the axis along which it is counted, or one of the above */
    double lower[3], upper[3]; /* equal across a plane */
    shtc_set states, duals;    /* of a map: whole fields */
    const char *reference;     /* the folder of a run whose fields a flux subtracts, or NULL */
    uint64_t identity;         /* equal for monitors whose entries mean the same */
} shtc_monitor_spec;

/* One component of a map, at its own points. Or a panel: the duals that carry a flux across a face,
 * interpolated to it, at the points that they share along it. */
typedef struct {
    shtc_place place;
    shtc_offset offset;
    shtc_box box; /* a panel goes with the cells that it cuts */
    shtc_set components;
    bool are_duals;
    int axis;              /* across a panel */
    double position, sign; /* along that axis */
} shtc_monitor_part;

enum { SHTC_MAX_MONITOR_PARTS = 2 * SHTC_MAX_COMPONENTS };

/* Returns their number. */
int shtc_monitor_plan(const shtc_problem *problem, const shtc_monitor_spec *spec,
                      shtc_monitor_part parts[SHTC_MAX_MONITOR_PARTS]);

/* How a panel takes the components at one offset, and those components. */
shtc_set shtc_monitor_rule(const shtc_problem *problem, const shtc_monitor_part *panel,
                           shtc_offset offset, shtc_interpolation *rule);

/* On the rank that holds the most, in a checkpoint, and in its own file. */
typedef struct {
    int64_t memory, record, file;
} shtc_monitor_bytes;

shtc_monitor_bytes shtc_monitor_forecast(const shtc_problem *problem, const shtc_monitor_spec *spec,
                                         const shtc_partition *partition);

#endif
