/* The explicit scheme: all fields on cells, an energy-conserving flux, and Runge-Kutta.
 *
 * A stage is one sweep. Over each span it takes the rate from the duals, forms the next stage
 * value in cache, and writes that value's duals to a second buffer. */
#include <petsclog.h>
#include <string.h>

#include "grid/petsc.h"
#include "scheme/htc/abgrall.h"
#include "scheme/htc/relaxation.h"
#include "scheme/htc/runge_kutta.h"

typedef struct {
    shtc_dynamics *dynamics;
    shtc_rk_plan plan;
    bool general_flux;
    shtc_field duals; /* of the current stage, with the fluxes if general; swaps with the scratch */
    unsigned odd[SHTC_MAX_FLUX_ROWS];
    shtc_field registers[SHTC_MAX_REGISTERS];        /* the first is the state itself */
    shtc_field memory_registers[SHTC_MAX_REGISTERS]; /* likewise for the layers' memory */
    shtc_field memory_stage;
    PetscLogEvent stage_event, halo_event;
} htc;

typedef struct {
    const shtc_rk_stage *stage;
    bool first, last;
    double dt;
    shtc_ledger *ledger;
    double *slots[SHTC_SLOT_COUNT];
} sweep;

static shtc_status declare(void *self, shtc_dynamics *dynamics, shtc_inventory *inventory,
                           shtc_error *error) {
    htc *scheme = self;
    const shtc_system *system = dynamics->state.system;
    const int n = system->component_count, terms = dynamics->absorber.term_count[0];
    scheme->dynamics = dynamics;
    SHTC_TRY(shtc_rk_plan_create(dynamics->method.time_order, dynamics->method.relaxation,
                                 &scheme->plan, error));
    scheme->general_flux = system->is_fluid || dynamics->method.flux == SHTC_ABGRALL_FLUX;
    const int flux_rows = shtc_flux_parities(system, scheme->odd);
    const int rows = scheme->general_flux ? flux_rows : n;
    shtc_inventory_field(inventory, &scheme->duals, SHTC_CELLS, SHTC_HALOED, rows);
    shtc_inventory_field(inventory, &dynamics->state.scratch[0], SHTC_CELLS, SHTC_HALOED, rows);
    shtc_inventory_field(inventory, &scheme->memory_stage, SHTC_CELLS, SHTC_PLAIN, terms);
    for (int r = 1; r < scheme->plan.register_count; r++) {
        shtc_inventory_field(inventory, &scheme->registers[r], SHTC_CELLS, SHTC_PLAIN, n);
        shtc_inventory_field(inventory, &scheme->memory_registers[r], SHTC_CELLS, SHTC_PLAIN,
                             terms);
    }
    return SHTC_OK;
}

static shtc_status create(void *self, shtc_error *error) {
    htc *scheme = self;
    scheme->registers[0] = scheme->dynamics->state.q[0];
    scheme->memory_registers[0] = scheme->dynamics->absorber.memory[0];
    PetscErrorCode code = PetscLogEventRegister("HTCStage", 0, &scheme->stage_event);
    if (code == 0)
        code = PetscLogEventRegister("HTCHalo", 0, &scheme->halo_event);
    return shtc_petsc_status(code, SHTC_INTERNAL_ERROR, "registering events", error);
}

static void stability(const void *self, double *oscillation, double *decay) {
    const htc *scheme = self;
    *oscillation = scheme->plan.oscillation_limit;
    *decay = scheme->plan.decay_limit;
}

static void write_next_duals(const htc *scheme, const shtc_span *span, shtc_rows q) {
    const shtc_state *state = &scheme->dynamics->state;
    (scheme->general_flux ? shtc_block_flux : shtc_block_dual)(
        state->block[0], span->count, q, shtc_state_materials(state, 0, span),
        shtc_field_rows(&state->scratch[0], span));
}

static void adopt_next_duals(htc *scheme) {
    shtc_state *state = &scheme->dynamics->state;
    const int n = state->system->component_count;
    const int rows = scheme->general_flux ? n + state->stencil.dimension * (n + 1) : n;
    shtc_field_swap(&scheme->duals, &state->scratch[0]);
    (void)PetscLogEventBegin(scheme->halo_event, 0, 0, 0, 0);
    shtc_halo_exchange(&(shtc_halo_part){&scheme->duals, 0, rows, scheme->odd});
    (void)PetscLogEventEnd(scheme->halo_event, 0, 0, 0, 0);
}

static void refresh(void *self) {
    htc *scheme = self;
    const shtc_state *state = &scheme->dynamics->state;
    SHTC_FOR_SPANS(span, state->grid) {
        write_next_duals(scheme, span, shtc_state_values(state, 0, span));
    }
    adopt_next_duals(scheme);
}

/* Returns the row that takes this stage's rate. */
static double *bind_registers(const htc *scheme, const shtc_field *registers, const shtc_span *span,
                              int component, sweep *work) {
    for (int r = 0; r < scheme->plan.register_count; r++)
        work->slots[r] = shtc_row(shtc_field_rows(&registers[r], span), component);
    return work->slots[work->stage->rate_slot];
}

/* Adds the memory of a component's absorbed terms to its rate, and advances that memory. */
static void absorb(const htc *scheme, const sweep *outer, const shtc_span *span, int component,
                   double *rate, shtc_forcing *forcing) {
    const shtc_absorber *absorber = &scheme->dynamics->absorber;
    SHTC_SPAN_ROWS(rows, 2);
    for (int t = 0; t < absorber->term_count[0]; t++) {
        const shtc_absorbed_term *term = &absorber->terms[0][t];
        if (term->component != component || !shtc_absorber_reaches(absorber, term, span))
            continue;
        sweep work = *outer;
        work.slots[SHTC_RATE_SLOT] = shtc_row(rows, 1);
        work.slots[SHTC_STAGE_SLOT] = shtc_row(shtc_field_rows(&scheme->memory_stage, span), t);
        double *memory_rate = bind_registers(scheme, scheme->memory_registers, span, t, &work);
        const double *psi = work.slots[work.first ? SHTC_VALUE_SLOT : SHTC_STAGE_SLOT];
        shtc_vector_add(span->count, 1, psi, rate);
        shtc_forcing_add(forcing, SHTC_LAYER_WORK, component, psi);
        shtc_stencil_apply(&scheme->dynamics->state.stencil, &term->row, &scheme->duals, 0, 1, span,
                           rows.base);
        shtc_absorber_rate(absorber, 0, t, span, rows.base, psi, memory_rate);
        shtc_rk_stage_apply(work.stage, work.dt, span->count, work.slots);
    }
}

static void drive(const htc *scheme, const sweep *work, const shtc_span *span, int component,
                  double *rate, shtc_forcing *forcing) {
    SHTC_SPAN_ROWS(source, 1);
    if (shtc_sources_evaluate(&scheme->dynamics->sources, component, span, source.base)) {
        shtc_vector_add(span->count, 1, source.base, rate);
        shtc_forcing_add(forcing, SHTC_SOURCE_WORK, component, source.base);
    }
    absorb(scheme, work, span, component, rate, forcing);
}

/* Leaves the next stage value in `next`, or after the last stage in the state. */
static void sweep_span(const htc *scheme, sweep *work, const shtc_span *span, shtc_rows next) {
    const shtc_dynamics *dynamics = scheme->dynamics;
    const shtc_state *state = &dynamics->state;
    shtc_forcing forcing;
    shtc_forcing_begin(&forcing, span);
    if (scheme->general_flux)
        shtc_flux_rates(state, &scheme->duals, dynamics->method.flux == SHTC_ABGRALL_FLUX, span,
                        next);
    for (int c = 0; c < state->system->component_count; c++) {
        double *rate = bind_registers(scheme, scheme->registers, span, c, work);
        work->slots[SHTC_STAGE_SLOT] = shtc_row(next, c);
        if (scheme->general_flux)
            memcpy(rate, shtc_row(next, c), (size_t)span->count * sizeof *rate);
        else
            shtc_stencil_apply(&state->stencil, &state->system->components[c].row, &scheme->duals,
                               0, -1, span, rate);
        if (dynamics->driven)
            drive(scheme, work, span, c, rate, &forcing);
        shtc_rk_stage_apply(work->stage, work->dt, span->count, work->slots);
    }
    shtc_ledger_book(work->ledger, &forcing, shtc_field_rows(&scheme->duals, span),
                     span->weight[SHTC_CELLS], work->dt * work->stage->weight);
}

static void run_stage(htc *scheme, int s, shtc_ledger *ledger, shtc_attempt *attempt) {
    const shtc_state *state = &scheme->dynamics->state;
    sweep work = {.stage = &scheme->plan.stages[s],
                  .first = s == 0,
                  .last = s == scheme->plan.stage_count - 1,
                  .dt = attempt->dt,
                  .ledger = ledger};
    SHTC_SPAN_ROWS(next, SHTC_MAX_COMPONENTS);
    SHTC_SPAN_ROWS(temporary, SHTC_SLOT_COUNT - SHTC_RATE_SLOT);
    for (int slot = SHTC_RATE_SLOT; slot < SHTC_SLOT_COUNT; slot++)
        work.slots[slot] = shtc_row(temporary, slot - SHTC_RATE_SLOT);
    shtc_sources_set_time(&scheme->dynamics->sources, state->time + work.stage->node * work.dt);
    (void)PetscLogEventBegin(scheme->stage_event, 0, 0, 0, 0);
    SHTC_FOR_SPANS(span, state->grid) {
        sweep_span(scheme, &work, span, next);
        write_next_duals(scheme, span, work.last ? shtc_state_values(state, 0, span) : next);
        if (work.last)
            shtc_survey_span(&attempt->survey, state, 0, span);
    }
    (void)PetscLogEventEnd(scheme->stage_event, 0, 0, 0, 0);
    adopt_next_duals(scheme);
}

static shtc_status advance(void *self, shtc_attempt *attempt, shtc_error *error) {
    (void)error;
    htc *scheme = self;
    const shtc_dynamics *dynamics = scheme->dynamics;
    shtc_grid *grid = dynamics->state.grid;
    shtc_ledger ledger = {0};
    for (int s = 0; s < scheme->plan.stage_count; s++)
        run_stage(scheme, s, &ledger, attempt);
    if (dynamics->driven)
        shtc_ledger_close(&ledger, grid, attempt->work);
    if (dynamics->method.relaxation &&
        shtc_relax_step(&dynamics->state, &scheme->registers[scheme->plan.increment_register],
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
