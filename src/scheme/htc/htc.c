/* The explicit scheme: all fields on cells, an energy-conserving flux, and Runge-Kutta. */
#include <petsclog.h>

#include "grid/petsc.h"
#include "scheme/htc/relaxation.h"
#include "scheme/htc/stage.h"

typedef struct {
    shtc_stages stages;
    PetscLogEvent stage_event, halo_event;
} htc;

static shtc_status declare(void *self, shtc_dynamics *dynamics, shtc_inventory *inventory,
                           shtc_error *error) {
    shtc_stages *stages = &((htc *)self)->stages;
    const shtc_system *system = dynamics->state.system;
    const int n = system->component_count, terms = dynamics->absorber.term_count[0];
    stages->dynamics = dynamics;
    SHTC_TRY(shtc_rk_plan_create(dynamics->method.time_order, dynamics->method.relaxation,
                                 &stages->plan, error));
    shtc_duals_declare(&stages->duals, &dynamics->state,
                       shtc_method_needs_fluxes(&dynamics->method, system), inventory);
    shtc_inventory_field(inventory, &stages->memory_stage, SHTC_CELLS, SHTC_PLAIN, terms);
    for (int r = 1; r < stages->plan.register_count; r++) {
        shtc_inventory_field(inventory, &stages->registers[r], SHTC_CELLS, SHTC_PLAIN, n);
        shtc_inventory_field(inventory, &stages->memory_registers[r], SHTC_CELLS, SHTC_PLAIN,
                             terms);
    }
    return SHTC_OK;
}

static shtc_status create(void *self, shtc_error *error) {
    htc *scheme = self;
    scheme->stages.registers[0] = scheme->stages.dynamics->state.q[0];
    scheme->stages.memory_registers[0] = scheme->stages.dynamics->absorber.memory[0];
    PetscErrorCode code = PetscLogEventRegister("HTCStage", 0, &scheme->stage_event);
    if (code == 0)
        code = PetscLogEventRegister("HTCHalo", 0, &scheme->halo_event);
    return shtc_petsc_status(code, SHTC_INTERNAL_ERROR, "registering events", error);
}

static void stability(const void *self, double *oscillation, double *decay) {
    const htc *scheme = self;
    *oscillation = scheme->stages.plan.oscillation_limit;
    *decay = scheme->stages.plan.decay_limit;
}

static void exchange_duals(const htc *scheme) {
    (void)PetscLogEventBegin(scheme->halo_event, 0, 0, 0, 0);
    shtc_duals_exchange(&scheme->stages.duals);
    (void)PetscLogEventEnd(scheme->halo_event, 0, 0, 0, 0);
}

static void refresh(void *self) {
    const htc *scheme = self;
    const shtc_state *state = &scheme->stages.dynamics->state;
    SHTC_FOR_SPANS(span, state->grid) {
        shtc_duals_write(&scheme->stages.duals, span, 0, span->count,
                         shtc_state_values(state, 0, span));
    }
    exchange_duals(scheme);
}

static shtc_status advance(void *self, shtc_attempt *attempt, shtc_error *error) {
    (void)error;
    htc *scheme = self;
    shtc_stages *stages = &scheme->stages;
    const shtc_dynamics *dynamics = stages->dynamics;
    shtc_grid *grid = dynamics->state.grid;
    shtc_ledger ledger = {0};
    for (int s = 0; s < stages->plan.stage_count; s++) {
        (void)PetscLogEventBegin(scheme->stage_event, 0, 0, 0, 0);
        shtc_stage_sweep(stages, s, &ledger, attempt);
        (void)PetscLogEventEnd(scheme->stage_event, 0, 0, 0, 0);
        exchange_duals(scheme);
    }
    if (dynamics->driven)
        shtc_ledger_close(&ledger, grid, attempt->work);
    if (dynamics->method.relaxation &&
        shtc_relax_step(&dynamics->state, &stages->registers[stages->plan.increment_register],
                        attempt)) {
        refresh(scheme);
        attempt->survey = shtc_survey_state(&dynamics->state);
    } else {
        shtc_survey_merge(&attempt->survey, &grid->team);
    }
    return SHTC_OK;
}

const shtc_scheme shtc_htc_scheme = {.size = sizeof(htc),
                                     .declare = declare,
                                     .create = create,
                                     .refresh = refresh,
                                     .stability = stability,
                                     .advance = advance};
