#include "scheme/fdtd/confined.h"

#include <stdlib.h>

#include "formula/parse.h"
#include "scheme/fdtd/duals.h"
#include "scheme/sources.h"

#define FOR_TERMS(term, matrix)                                                                    \
    for (const shtc_local_term *term = (matrix).terms; term < (matrix).terms + (matrix).count;     \
         term++)

static bool leads_out(shtc_set set, const shtc_local_term *term) {
    return set >> term->row & ~set >> term->column & 1U;
}

shtc_set shtc_confined_components(const shtc_state *state) {
    const shtc_system *system = state->system;
    shtc_set set = shtc_set_of(0, system->component_count) & ~shtc_sources_driven(state->sources);
    for (int t = 0; t < system->derivatives.term_count; t++)
        set &= ~shtc_set_of(system->derivatives.terms[t].row, 1);
    for (int c = 0; c < system->component_count; c++)
        set &= ~shtc_set_of(c, !shtc_yee_is_proportional(state->block[0], c));
    for (shtc_set before = 0; before != set;) {
        before = set;
        FOR_TERMS(term, system->damping) {
            set &= ~shtc_set_of(term->row, leads_out(set, term));
        }
        FOR_TERMS(term, system->skew) {
            if (!shtc_graph_depends(&system->graph, term->coefficient, SHTC_ON_POSITION))
                set &= ~shtc_set_of(term->row, leads_out(set, term));
        }
    }
    return set;
}

/* A bit for each axis and material that a coefficient reads. */
static uint64_t inputs_of(const shtc_graph *graph, shtc_node coefficient) {
    int *needed = shtc_graph_reach(graph, 1, &coefficient);
    uint64_t inputs = 0;
    for (shtc_node node = 0; needed && node <= coefficient; node++) {
        const shtc_graph_entry *entry = &graph->nodes[node];
        if (needed[node] && entry->op == SHTC_OP_INPUT && entry->group <= SHTC_GROUP_MATERIAL)
            inputs |= (uint64_t)1 << (entry->group + entry->index);
    }
    free(needed);
    return inputs;
}

/* What confines each component, or any that it is joined to. */
static void find_causes(const shtc_system *system, shtc_set confined, uint64_t *causes) {
    FOR_TERMS(term, system->skew) {
        if (leads_out(confined, term))
            causes[term->row] |= inputs_of(&system->graph, term->coefficient);
    }
    const shtc_local_matrix *matrices[] = {&system->skew, &system->damping};
    for (int round = 0; round < 2 * shtc_set_size(confined); round++)
        FOR_TERMS(term, *matrices[round % 2]) {
            if (confined >> term->row & confined >> term->column & 1U)
                causes[term->row] |= causes[term->column];
        }
}

/* Not zero where the group is joined to the others, or holds anything. */
static shtc_sweep *describe_mark(const shtc_state *state, shtc_set group) {
    const shtc_point at = shtc_point_of(state, "FDTDConfinement", SHTC_SELDOM);
    const shtc_values q = shtc_load_state(at);
    shtc_matrix skew;
    shtc_skew_at(at, SHTC_EVERY_COMPONENT, &skew);
    shtc_node mark = SHTC_ZERO;
    SHTC_FOR_SET(c, group) {
        mark = shtc_graph_add(at.graph, mark, shtc_graph_call(at.graph, SHTC_OP_ABS, q.of[c]));
        SHTC_FOR_SET(other, state->live & ~group) {
            mark = shtc_graph_add(at.graph, mark,
                                  shtc_graph_call(at.graph, SHTC_OP_ABS, skew.at[c][other]));
        }
    }
    shtc_sweep_store(at.sweep, &state->spare, 0, shtc_sweep_owned(at.sweep, SHTC_CELLS, mark));
    return at.sweep;
}

void shtc_confinement_declare(shtc_confinement *confinement, const shtc_state *state,
                              bool has_running_heat) {
    uint64_t causes[SHTC_MAX_COMPONENTS] = {0};
    find_causes(state->system, state->confined, causes);
    confinement->count = 0;
    for (shtc_set left = state->confined; left;) {
        shtc_set set = 0;
        SHTC_FOR_SET(c, left) {
            set |= shtc_set_of(c, causes[c] == causes[__builtin_ctzll(left)]);
        }
        left &= ~set;
        shtc_confined_group *group = &confinement->groups[confinement->count++];
        *group = (shtc_confined_group){set, .regions = {&group->region, &group->region},
                                       .heat = {.storage = SHTC_SPARSE,
                                                .components = has_running_heat ? 2 : 0,
                                                .name = "confined heat",
                                                .regions = group->regions},
                                       .mark = describe_mark(state, set)};
    }
}

static shtc_status locate(shtc_confined_group *group, shtc_field spare, shtc_error *error) {
    shtc_region_destroy(&group->region);
    shtc_sweep_run(group->mark, spare.grid);
    SHTC_TRY(shtc_region_create(spare.grid, shtc_field_mark, &spare, &group->region, error));
    return shtc_field_allocate(&group->heat, spare.grid, error);
}

shtc_status shtc_confinement_locate(shtc_confinement *confinement, const shtc_state *state,
                                    shtc_error *error) {
    for (int g = 0; g < confinement->count; g++)
        SHTC_TRY(shtc_agree(state->grid->team.comm,
                            locate(&confinement->groups[g], state->spare, error), error));
    return SHTC_OK;
}

void shtc_confinement_destroy(shtc_confinement *confinement) {
    for (int g = 0; g < confinement->count; g++) {
        shtc_field_destroy(&confinement->groups[g].heat);
        shtc_region_destroy(&confinement->groups[g].region);
    }
}
