#include "scheme/flaw.h"

#include <math.h>

#include "model/gain.h"

static bool is_flawed(shtc_rows q, shtc_rows bounds, int point, shtc_flaw *flaw) {
    flaw->component = -1;
    for (int c = flaw->block->size - 1; c >= 0; c--) {
        flaw->q[c] = shtc_row(q, c)[point];
        if (!isfinite(flaw->q[c]))
            flaw->component = flaw->block->first + c;
    }
    bool convex = shtc_row(bounds, SHTC_CONVEXITY)[point] > 0;
    for (int f = 0; f < flaw->block->field_count; f++)
        convex = convex && isfinite(shtc_row(bounds, SHTC_STIFFNESS + f)[point]);
    const double rates = shtc_row(bounds, SHTC_OSCILLATION)[point] +
                         shtc_row(bounds, SHTC_DECAY)[point] +
                         shtc_row(bounds, SHTC_CONDUCTION)[point];
    flaw->gains = convex && !(shtc_row(bounds, SHTC_PASSIVITY)[point] > 0 && isfinite(rates));
    return flaw->component >= 0 || !convex || flaw->gains;
}

int shtc_flaw_find(const shtc_block *block, int count, const double *mask, shtc_rows q,
                   shtc_rows materials, shtc_flaw *flaw) {
    SHTC_SPAN_ROWS(bounds, SHTC_STIFFNESS + SHTC_MAX_FIELDS);
    shtc_block_bounds(block, count, q, materials, bounds);
    int found = -1;
    for (int i = 0; i < count && (found < 0 || flaw->component >= 0); i++) {
        shtc_flaw here = {.block = block};
        if (mask[i] != 0 && is_flawed(q, bounds, i, &here) && (found < 0 || here.component < 0)) {
            *flaw = here;
            found = i;
        }
    }
    for (int m = 0; found >= 0 && m < block->material_count; m++)
        flaw->materials[m] = shtc_row(materials, m)[found];
    return found;
}

shtc_fault shtc_flaw_fault(const shtc_flaw *flaw, const shtc_system *system) {
    return (shtc_fault){.in_rates = flaw->component < 0 && flaw->gains,
                        .in_energy =
                            flaw->component < 0 && !flaw->gains &&
                            shtc_gain_lacks_permittivity(system, flaw->block, flaw->materials),
                        .component = flaw->component};
}

void shtc_flaw_describe(const shtc_flaw *flaw, const shtc_system *system, const shtc_domain *domain,
                        shtc_status status, shtc_error *error) {
    shtc_text text = {0};
    const bool in_energy = shtc_flaw_fault(flaw, system).in_energy;
    if (flaw->component >= 0)
        shtc_text_append(&text, "%s is not finite at ", system->components[flaw->component].name);
    else if (flaw->gains)
        shtc_text_append(&text, "the damping is negative, or a local term not finite, at ");
    else
        shtc_text_append(&text, "the energy is not convex, or has no finite derivatives, at ");
    shtc_domain_describe(domain, flaw->block->place, flaw->index, &text);
    for (int c = 0; flaw->component < 0 && !flaw->gains && !in_energy && c < flaw->block->size; c++)
        shtc_text_append(&text, "%s%s = %.6g", c ? ", " : ", where ",
                         system->components[flaw->block->first + c].name, flaw->q[c]);
    if (flaw->component < 0 && flaw->gains)
        shtc_gain_explain(system, flaw->block, flaw->materials, &text);
    else if (in_energy)
        shtc_text_append(&text,
                         ": the permittivity is negative or zero there, which no medium's is "
                         "at all frequencies: keep epsilon positive, and give a metal its "
                         "negative part under medium.poles");
    else if (flaw->component < 0 && flaw->block->material_count > 0)
        shtc_text_append(&text, "; a material there may be the cause");
    shtc_error_set(error, status, "%s", shtc_text_string(&text));
    shtc_text_free(&text);
}

/* Orders flaws the same way on every partition; the most urgent is the largest. */
static double urgency(const shtc_flaw *flaw, const shtc_domain *domain) {
    double position = 0, points = 1;
    for (int axis = 2; axis >= 0; axis--) {
        position = position * (domain->cells[axis] + 1.0) + flaw->index[axis];
        points *= domain->cells[axis] + 1.0;
    }
    return (flaw->component < 0 ? 2 : 1) * points - position;
}

shtc_status shtc_flaw_explain(const shtc_state *state, const shtc_field *values, shtc_status status,
                              shtc_fault *fault, shtc_error *error) {
    shtc_grid *grid = state->grid;
    shtc_flaw worst = {0};
    double local = 0;
    for (int b = 0; b < state->block_count; b++)
        SHTC_FOR_SPANS(span, grid) {
            shtc_flaw flaw = {0};
            const int point = shtc_flaw_find(
                state->block[b], span->count, span->mask[values[b].place],
                shtc_field_rows(&values[b], span), shtc_state_materials(state, b, span), &flaw);
            if (point < 0)
                continue;
            shtc_grid_locate(grid, span, values[b].place, point, flaw.index);
            if (urgency(&flaw, &grid->domain) > local) {
                local = urgency(&flaw, &grid->domain);
                worst = flaw;
            }
        }
    double global = local;
    shtc_team_max(&grid->team, &global, 1);
    const bool mine = worst.block && local == global;
    *fault = mine ? shtc_flaw_fault(&worst, state->system) : (shtc_fault){.component = -1};
    double cause[3] = {fault->component, fault->in_rates, fault->in_energy};
    shtc_team_max(&grid->team, cause, 3);
    *fault = (shtc_fault){
        .component = (int)cause[0], .in_rates = cause[1] > 0, .in_energy = cause[2] > 0};
    if (mine)
        shtc_flaw_describe(&worst, state->system, &grid->domain, status, error);
    return shtc_agree(grid->team.comm, mine ? status : SHTC_OK, error);
}

void shtc_flaw_describe_largest(const shtc_state *state, const shtc_field *values,
                                shtc_error *message) {
    double local = -1;
    shtc_flaw largest = {.block = state->block[0]};
    for (int c = 0; c < state->system->component_count; c++) {
        const int b = shtc_state_block_of(state, c);
        SHTC_FOR_SPANS(span, state->grid) {
            const double *row =
                shtc_row(shtc_field_rows(&values[b], span), c - state->block[b]->first);
            for (int i = 0; i < span->count; i++)
                if (fabs(row[i]) > local) {
                    local = fabs(row[i]);
                    largest = (shtc_flaw){.block = state->block[b], .component = c};
                    shtc_grid_locate(state->grid, span, values[b].place, i, largest.index);
                }
        }
    }
    double global = local;
    shtc_team_max(&state->grid->team, &global, 1);
    shtc_text place = {0};
    shtc_domain_describe(&state->grid->domain, largest.block->place, largest.index, &place);
    shtc_error_set(message, SHTC_SOLUTION_FAILED, "%s at %s",
                   state->system->components[largest.component].name, shtc_text_string(&place));
    shtc_text_free(&place);
    (void)shtc_agree(state->grid->team.comm, local == global ? SHTC_SOLUTION_FAILED : SHTC_OK,
                     message);
}
