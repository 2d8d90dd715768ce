#include "run/vigil.h"

#include <inttypes.h>

#include "analysis/sheet.h"
#include "run/listener.h"
#include "run/resolution.h"

/* HTC has one block. The others see a sheet of one point, and so does HTC with smoothing. */
static void warn_of_sheets_in_datasets(const shtc_simulation *simulation) {
    const shtc_state *state = simulation->state;
    const shtc_block *block = state->block[0];
    if (state->stencil.staggered || state->stencil.is_yee ||
        shtc_energy_smoothing(simulation->the_case->energy))
        return;
    for (int m = 0, index[3]; m < block->material_count; m++) {
        const int definition = block->materials[m].definition;
        if (definition < 0 || simulation->the_case->materials[definition].formula ||
            !shtc_sheet_find(state, 0, m, index))
            continue;
        shtc_text place = {0};
        shtc_domain_describe(&state->grid->domain, block->place, index, &place);
        shtc_error warning;
        shtc_error_set(&warning, SHTC_OK,
                       "the grid does not resolve the sheet at %s, which is one cell thick: htc "
                       "sees through it; make it four cells thick, or refine the grid until it is",
                       shtc_text_string(&place));
        shtc_text_free(&place);
        shtc_case_blame(simulation->the_case, simulation->the_case->materials[definition].key,
                        &warning);
        shtc_tell(simulation->listener, SHTC_WARNING, "%s", warning.message);
        return;
    }
}

/* Rank 0 searches the formulas. A later job may have another step, and reach later times. */
void shtc_vigil_warn_of_input(shtc_simulation *simulation) {
    const shtc_case *the_case = simulation->the_case;
    const shtc_listener listener = simulation->listener;
    shtc_team *team = &simulation->state->grid->team;
    shtc_output_state *output_state = &simulation->recorder.output_state;
    const bool is_new = simulation->origin == SHTC_FROM_INITIAL_DATA;
    const double time = simulation->state->time, dt = shtc_solver_step_size(simulation->solver);
    enum { MATERIALS, INITIAL_DATA, SOURCES, SIGNALS, KINDS };
    double warned[KINDS] = {0};
    if (team->rank == 0) {
        warned[MATERIALS] = is_new && shtc_resolution_warn_of_materials(the_case, listener);
        warned[INITIAL_DATA] = is_new && shtc_resolution_warn_of_initial_data(the_case, listener);
        shtc_source_warnings given = {output_state->warned_of_sources != 0,
                                      output_state->warned_of_signals != 0};
        shtc_resolution_warn_of_sources(the_case, time, dt, &given, listener);
        warned[SOURCES] = given.of_shape;
        warned[SIGNALS] = given.of_signal;
    }
    shtc_team_max(team, warned, KINDS);
    if (is_new && warned[MATERIALS] == 0)
        warn_of_sheets_in_datasets(simulation);
    output_state->warned_of_sources = warned[SOURCES];
    output_state->warned_of_signals = warned[SIGNALS];
    if (warned[INITIAL_DATA] != 0 &&
        simulation->recorder.row.short_waves.share > SHTC_GRID_SCALE_LEVEL)
        output_state->warned_of_grid_scale = true; /* it would say the same again */
}

/* A front that breaks rings at the length where the scheme's dispersion balances its steepening.
 * For a weak front at a low order that is well above four cells, and grid_scale stays small. */
static bool has_steepened(const shtc_state *state, const shtc_diagnostics *row) {
    bool is_linear = true, has_materials = false;
    for (int b = 0; b < state->block_count; b++) {
        is_linear = is_linear && state->block[b]->degree == 2;
        has_materials = has_materials || state->block[b]->material_count > 0;
    }
    const shtc_short_waves *waves = &row->short_waves;
    const bool has_grown = waves->share > 100 * row->yardsticks.given_grid_scale;
    const bool is_astray = waves->band_error > 0.01 && waves->band_share * waves->band_error > 5e-5;
    const bool may_be_parasitic =
        waves->band_cells < 3 || (has_materials && waves->band_share < 0.003);
    return !is_linear && has_grown && is_astray && !may_be_parasitic;
}

static const char *remedy(const shtc_state *state, bool steepened, bool dissipates) {
    if (steepened)
        return "use more cells or a higher order. If the wave has broken, no grid will do: set "
               "scheme.dissipation: shocks";
    if (state->step == 0)
        return "smooth the initial data, or use more cells";
    if (dissipates)
        return "use more cells, or smoother sources and materials";
    return "use more cells, or smoother sources and materials. If a wave has broken, no grid will "
           "do: set scheme.dissipation: shocks";
}

void shtc_vigil_warn_of_grid_scale(shtc_simulation *simulation) {
    shtc_recorder *recorder = &simulation->recorder;
    const shtc_state *state = simulation->state;
    const shtc_short_waves *waves = &recorder->row.short_waves;
    const bool dissipates = simulation->the_case->problem.method.dissipates;
    const bool passed = waves->share > SHTC_GRID_SCALE_LEVEL;
    if (recorder->output_state.warned_of_grid_scale != 0 ||
        !(passed || (!dissipates && has_steepened(state, &recorder->row))))
        return;
    recorder->output_state.warned_of_grid_scale = true;
    shtc_text text = {0};
    if (passed)
        shtc_text_append(&text,
                         "grid_scale has passed %g: about %.0f%% of the waves' energy is in waves "
                         "shorter than four cells",
                         SHTC_GRID_SCALE_LEVEL, 100 * waves->share);
    else
        shtc_text_append(&text,
                         "grid_scale has risen to %.2g: a wave has steepened into ripples of "
                         "about %.0f cells, which the scheme does not resolve",
                         waves->share, waves->band_cells);
    shtc_text_append(&text, ", strongest near ");
    int index[3];
    shtc_grid_scale_locate(&recorder->gauge, index);
    shtc_domain_describe(&state->grid->domain, SHTC_CELLS, index, &text);
    shtc_tell(simulation->listener, SHTC_WARNING, "at step %" PRId64 ", time %.6g, %s; %s",
              state->step, state->time, shtc_text_string(&text),
              remedy(state, !passed, dissipates));
    shtc_text_free(&text);
}
