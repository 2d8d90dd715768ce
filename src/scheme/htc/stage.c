#include "scheme/htc/stage.h"

#include "scheme/htc/rates.h"
#include "scheme/htc/sums.h"

enum {
    PIECE = 8 * SHTC_LANES, /* points whose stage values stay in the first cache for their duals */
    LARGE_GRID = 1 << 17    /* points on a rank, beyond which a sweep waits for memory */
};

typedef struct {
    const shtc_stages *stages;
    bool first;
    double duration; /* the share of the step for which this stage's forcing works */
    shtc_field duals;
    shtc_rates rates;
    shtc_sums sums, memory_sums;
    shtc_ledger *ledger;
} sweep;

/* Enters the memory of each absorbed term as forcing, and advances that memory. */
static void absorb(sweep *work, const shtc_span *span, shtc_forcing *forcing) {
    const shtc_stages *stages = work->stages;
    const shtc_absorber *absorber = &stages->dynamics->absorber;
    SHTC_SPAN_ROWS(derivative, 1);
    for (int t = 0; t < absorber->term_count[0]; t++) {
        const shtc_absorbed_term *term = &absorber->terms[0][t];
        if (!shtc_absorber_reaches(absorber, term, span))
            continue;
        const shtc_rows staged = shtc_rows_from(shtc_field_rows(&stages->memory_stage, span), t);
        const double *psi =
            work->first ? shtc_row(shtc_field_rows(&absorber->memory[0], span), t) : staged.base;
        shtc_forcing_add(forcing, SHTC_LAYER_WORK, term->component, psi);
        shtc_stencil_apply(&stages->dynamics->state.stencil, &term->row, &work->duals, 0, 1, span,
                           derivative.base);
        shtc_absorber_rate(absorber, 0, t, span, derivative.base, psi, staged.base);
        shtc_sums_bind(&work->memory_sums, stages->memory_registers, t, span);
        shtc_sums_advance(&work->memory_sums, 0, span->count, staged);
    }
}

/* Gathers what sources and layers add to the rates, and books its work. */
static void drive(sweep *work, const shtc_span *span, shtc_forcing *forcing) {
    SHTC_SPAN_ROWS(source, 1);
    for (int c = 0; c < work->sums.components; c++)
        if (shtc_sources_evaluate(&work->stages->dynamics->sources, c, span, source.base))
            shtc_forcing_add(forcing, SHTC_SOURCE_WORK, c, source.base);
    absorb(work, span, forcing);
    shtc_ledger_book(work->ledger, forcing, shtc_field_rows(&work->duals, span),
                     span->weight[SHTC_CELLS], work->duration);
}

static void advance_with_fluxes(const sweep *work, const shtc_span *span,
                                const shtc_forcing *forcing) {
    const shtc_dynamics *dynamics = work->stages->dynamics;
    SHTC_SPAN_ROWS(rows, SHTC_MAX_COMPONENTS);
    shtc_flux_rates(&dynamics->state, &work->duals, dynamics->method.flux == SHTC_ABGRALL_FLUX,
                    span, rows);
    shtc_forcing_apply(forcing, 0, span->count, rows);
    shtc_sums_advance(&work->sums, 0, span->count, rows);
    shtc_duals_write(&work->stages->duals, span, 0, span->count, rows);
}

/* On a large grid the kernels take turns at every cache line. All arrays then stream from memory at
 * a steady pace, and arithmetic fills the wait. In cache, the calls would cost more than that
 * saves. */
static void advance_in_pieces(const sweep *work, const shtc_span *span,
                              const shtc_forcing *forcing) {
    const bool is_forced = !shtc_forcing_is_empty(forcing);
    const bool by_lines = work->duals.grid->layout.plain_points > LARGE_GRID && !is_forced;
    _Alignas(64) double room[SHTC_MAX_COMPONENTS * PIECE];
    const shtc_rows rows = {room, PIECE};
    for (int first = 0; first < span->count; first += PIECE) {
        const int count = span->count - first < PIECE ? span->count - first : PIECE;
        const int turn = by_lines ? SHTC_LANES : count;
        for (int done = 0; done < count; done += turn) {
            shtc_rates_evaluate(&work->rates, first + done, turn, shtc_rows_at(rows, done));
            if (is_forced)
                shtc_forcing_apply(forcing, first + done, turn, shtc_rows_at(rows, done));
            shtc_sums_advance(&work->sums, first + done, turn, shtc_rows_at(rows, done));
        }
        shtc_duals_write(&work->stages->duals, span, first, count, rows);
    }
}

static void sweep_span(sweep *work, const shtc_span *span) {
    shtc_forcing forcing;
    shtc_forcing_begin(&forcing, span);
    if (work->stages->dynamics->driven)
        drive(work, span, &forcing);
    shtc_rates_bind(&work->rates, &work->duals, span);
    shtc_sums_bind(&work->sums, work->stages->registers, 0, span);
    (work->stages->duals.with_fluxes ? advance_with_fluxes : advance_in_pieces)(work, span,
                                                                                &forcing);
}

void shtc_stage_sweep(shtc_stages *stages, int s, shtc_ledger *ledger, shtc_attempt *attempt) {
    const shtc_state *state = &stages->dynamics->state;
    const shtc_rk_stage *stage = &stages->plan.stages[s];
    sweep work = {.stages = stages,
                  .first = s == 0,
                  .duration = attempt->dt * stage->weight,
                  .duals = shtc_duals_view(&stages->duals),
                  .rates = shtc_rates_of(&state->stencil, state->system, &state->grid->layout),
                  .sums = shtc_sums_of(stage, attempt->dt, state->system->component_count),
                  .memory_sums = shtc_sums_of(stage, attempt->dt, 1),
                  .ledger = ledger};
    shtc_duals_slide(&stages->duals);
    shtc_sources_set_time(&stages->dynamics->sources, state->time + stage->node * attempt->dt);
    SHTC_FOR_SPANS(span, state->grid) {
        sweep_span(&work, span);
        if (s == stages->plan.stage_count - 1)
            shtc_survey_span(&attempt->survey, state, 0, span);
    }
}
