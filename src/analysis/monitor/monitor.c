#include "analysis/monitor/monitor.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static shtc_status build(shtc_monitor *monitor, MPI_Comm comm, shtc_error *error) {
    const shtc_monitor_spec *spec = monitor->spec;
    shtc_monitor_part plans[SHTC_MAX_MONITOR_PARTS];
    const int count = shtc_monitor_plan(monitor->problem, spec, plans);
    SHTC_TRY(shtc_tally_create(&spec->tally, &monitor->tally, error));
    if (!(monitor->parts = calloc((size_t)count + 1, sizeof *monitor->parts)))
        return shtc_fail_memory(error);
    for (const shtc_monitor_part *plan = plans; plan < plans + count; plan++) {
        shtc_monitored *part = &monitor->parts[monitor->part_count++];
        part->plan = *plan;
        part->entries = (shtc_field){.place = plan->place,
                                     .storage = SHTC_BOXED,
                                     .box = plan->box,
                                     .components = shtc_set_size(plan->components) *
                                                   shtc_tally_width(&spec->tally)};
        SHTC_TRY(shtc_field_allocate(&part->entries, monitor->state->grid, error));
        shtc_field_touch(&part->entries);
    }
    return spec->flux == SHTC_NO_FLUX ? SHTC_OK : shtc_surface_create(monitor, comm, error);
}

shtc_status shtc_monitor_create(const shtc_problem *problem, const shtc_monitor_spec *spec,
                                const shtc_state *state, MPI_Comm comm, shtc_monitor *monitor,
                                shtc_error *error) {
    *monitor = (shtc_monitor){.problem = problem, .spec = spec, .state = state};
    return shtc_agree(comm, build(monitor, comm, error), error);
}

void shtc_monitor_destroy(shtc_monitor *monitor) {
    for (int p = 0; p < monitor->part_count; p++) {
        shtc_field_destroy(&monitor->parts[p].entries);
        for (shtc_offset offset = 0; offset < SHTC_OFFSET_COUNT; offset++)
            shtc_sampler_destroy(monitor->parts[p].samplers[offset]);
    }
    shtc_tally_destroy(&monitor->tally);
    free(monitor->parts);
    free(monitor->samples);
}

void shtc_monitor_sample(shtc_monitor *monitor) {
    shtc_tally_tick(&monitor->tally, monitor->state->time);
    (monitor->spec->flux == SHTC_NO_FLUX ? shtc_map_sample : shtc_surface_sample)(monitor);
}

/* Named by the monitor's identity, so that a branch takes up only the sums that it can continue. */
int shtc_monitor_records(shtc_monitor *monitor, shtc_record *records) {
    const int count = monitor->part_count + (int)(sizeof monitor->tally.clock / sizeof(double));
    const uint64_t identity = monitor->spec->identity + (monitor->spec->reference != NULL);
    for (int r = 0; records && r < count; r++) {
        const bool is_part = r < monitor->part_count;
        records[r] = (shtc_record){
            .field = is_part ? &monitor->parts[r].entries : NULL,
            .number = is_part ? NULL : (double *)&monitor->tally.clock + (r - monitor->part_count),
            .optional = true};
        (void)snprintf(records[r].name, sizeof records->name,
                       SHTC_MONITOR_PREFIX "%016" PRIx64 "_%u", identity, (unsigned char)r);
    }
    return count;
}
