#include "run/meter.h"

#include <petscsys.h>
#include <time.h>

double shtc_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

const char *shtc_phase_name(shtc_phase phase) {
    static const char *const names[SHTC_PHASE_COUNT] = {"setup", "stepping", "diagnostics",
                                                        "output", "checkpoint"};
    return names[phase];
}

void shtc_meter_start(shtc_meter *meter) {
    *meter = (shtc_meter){.started = shtc_now()};
    for (int phase = 0; phase < SHTC_PHASE_COUNT; phase++) {
        char name[32];
        snprintf(name, sizeof name, "shtc %s", shtc_phase_name(phase));
        PetscLogStage stage = -1; /* an earlier simulation may have registered it */
        if (PetscLogStageGetId(name, &stage) || stage < 0)
            (void)PetscLogStageRegister(name, &stage);
        meter->stages[phase] = stage;
    }
}

void shtc_meter_enter(shtc_meter *meter, shtc_phase phase) {
    (void)PetscLogStagePush(meter->stages[phase]);
    meter->entered = shtc_now();
}

double shtc_meter_leave(shtc_meter *meter, shtc_phase phase) {
    const double seconds = shtc_now() - meter->entered;
    meter->seconds[phase] += seconds;
    (void)PetscLogStagePop();
    return seconds;
}

static void add_traffic(shtc_traffic *total, const shtc_traffic *before,
                        const shtc_traffic *after) {
    total->halo_seconds += after->halo_seconds - before->halo_seconds;
    total->reduction_seconds += after->reduction_seconds - before->reduction_seconds;
    total->messages += after->messages - before->messages;
    total->message_bytes += after->message_bytes - before->message_bytes;
    total->reductions += after->reductions - before->reductions;
}

shtc_status shtc_meter_complete(shtc_meter *meter, shtc_solver *solver, shtc_purpose purpose,
                                shtc_error *error) {
    const shtc_traffic *traffic = &shtc_solver_state(solver)->grid->team.traffic;
    const shtc_traffic before = *traffic;
    shtc_meter_enter(meter, SHTC_STEPPING_PHASE);
    const shtc_status status = shtc_solver_complete(solver, purpose, error);
    shtc_meter_leave(meter, SHTC_STEPPING_PHASE);
    add_traffic(&meter->traffic, &before, traffic);
    return status;
}

shtc_status shtc_meter_step(shtc_meter *meter, shtc_solver *solver, double limit,
                            shtc_step_report *report, shtc_error *error) {
    const shtc_traffic *traffic = &shtc_solver_state(solver)->grid->team.traffic;
    const shtc_traffic before = *traffic;
    shtc_meter_enter(meter, SHTC_STEPPING_PHASE);
    const shtc_status status = shtc_solver_step(solver, limit, report, error);
    shtc_meter_leave(meter, SHTC_STEPPING_PHASE);
    SHTC_TRY(status);
    add_traffic(&meter->traffic, &before, traffic);
    meter->steps++;
    meter->picard_iterations += report->picard_iterations;
    meter->linear_iterations += report->linear_iterations;
    return SHTC_OK;
}
