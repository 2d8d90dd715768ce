#include "scheme/confined.h"

#include <stdlib.h>

#include "formula/parse.h"
#include "scheme/sources.h"

#define FOR_TERMS(term, matrix)                                                                    \
    for (const shtc_local_term *term = (matrix).terms; term < (matrix).terms + (matrix).count;     \
         term++)

static bool leads_out(shtc_set set, const shtc_local_term *term) {
    return set >> term->row & ~set >> term->column & 1U;
}

bool shtc_is_proportional(const shtc_state *state, int component) {
    const shtc_block *block = state->block[shtc_state_block_of(state, component)];
    const shtc_graph *graph = &block->graph;
    const shtc_graph_entry *entry = &graph->nodes[block->gradient[component - block->first]];
    if (entry->op == SHTC_OP_MULTIPLY &&
        !shtc_graph_depends(graph, entry->operand[0], SHTC_ON_POINT))
        entry = &graph->nodes[entry->operand[1]];
    return entry->op == SHTC_OP_INPUT && entry->index == component - block->first;
}

static shtc_set find_components(const shtc_state *state) {
    const shtc_system *system = state->system;
    shtc_set set = shtc_set_of(0, system->component_count) & ~shtc_sources_driven(state->sources);
    for (int t = 0; t < system->derivatives.term_count; t++)
        set &= ~shtc_set_of(system->derivatives.terms[t].row, 1);
    for (int c = 0; c < system->component_count; c++)
        set &= ~shtc_set_of(c, !shtc_is_proportional(state, c));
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

/* Adds a bit for each axis and material that a coefficient reads. */
static shtc_status add_causes(const shtc_graph *graph, shtc_node coefficient, uint64_t *causes,
                              shtc_error *error) {
    shtc_node *inputs = shtc_graph_inputs(graph, coefficient);
    if (!inputs)
        return shtc_fail_memory(error);
    for (const shtc_node *input = inputs; *input != SHTC_ZERO; input++) {
        const shtc_graph_entry *entry = &graph->nodes[*input];
        if (entry->group <= SHTC_GROUP_MATERIAL)
            *causes |= (uint64_t)1 << (entry->group + entry->index);
    }
    free(inputs);
    return SHTC_OK;
}

/* What confines each component, or any that it is joined to. */
static shtc_status find_causes(const shtc_system *system, shtc_set confined, uint64_t *causes,
                               shtc_error *error) {
    FOR_TERMS(term, system->skew) {
        if (leads_out(confined, term))
            SHTC_TRY(add_causes(&system->graph, term->coefficient, &causes[term->row], error));
    }
    const shtc_local_matrix *matrices[] = {&system->skew, &system->damping};
    for (int round = 0; round < 2 * shtc_set_size(confined); round++)
        FOR_TERMS(term, *matrices[round % 2]) {
            if (confined >> term->row & confined >> term->column & 1U)
                causes[term->row] |= causes[term->column];
        }
    return SHTC_OK;
}

/* Not zero where the group is joined to the others, or holds anything. */
static shtc_sweep *describe_mark(const shtc_state *state, shtc_set group) {
    const shtc_point at = shtc_point_of(state, "Confinement", SHTC_SELDOM);
    const shtc_values q = shtc_load_state(at);
    shtc_matrix skew;
    shtc_skew_at(at, SHTC_EVERY_COMPONENT, &skew);
    shtc_node mark = SHTC_ZERO;
    SHTC_FOR_SET(c, group) {
        shtc_node own = shtc_graph_call(at.graph, SHTC_OP_ABS, q.of[c]);
        SHTC_FOR_SET(other, state->live & ~group) {
            own = shtc_graph_add(at.graph, own,
                                 shtc_graph_call(at.graph, SHTC_OP_ABS, skew.at[c][other]));
        }
        mark = shtc_graph_add(at.graph, mark,
                              shtc_sweep_owned(at.sweep, shtc_state_place_of(state, c), own));
    }
    shtc_sweep_store(at.sweep, state->scratch, 0, mark);
    return at.sweep;
}

static void add_group(const shtc_state *state, shtc_set set) {
    shtc_confinement *confinement = state->confinement;
    shtc_confined_group *group = &confinement->groups[confinement->count];
    *group = (shtc_confined_group){set, .mark = describe_mark(state, set)};
    confinement->by_group[confinement->count++] = &group->region;
    SHTC_FOR_SET(c, set) {
        confinement->by_component[c] = &group->region;
    }
}

/* The general flux moves every component across faces. SIMM takes all groups as one. */
shtc_status shtc_confinement_declare(shtc_state *state, const shtc_method *method,
                                     shtc_error *error) {
    static const shtc_region nowhere;
    shtc_confinement_destroy(state->confinement);
    for (int c = 0; c < SHTC_MAX_COMPONENTS; c++)
        state->confinement->by_component[c] = &nowhere;
    state->mostly_zero = shtc_method_has_fluxes(method, state->system) ? 0 : find_components(state);
    state->confined = state->mostly_zero & state->live;
    uint64_t causes[SHTC_MAX_COMPONENTS] = {0};
    if (method->name != SHTC_SIMM)
        SHTC_TRY(find_causes(state->system, state->confined, causes, error));
    for (shtc_set left = state->confined; left;) {
        shtc_set set = 0;
        SHTC_FOR_SET(c, left) {
            set |= shtc_set_of(c, causes[c] == causes[__builtin_ctzll(left)]);
        }
        left &= ~set;
        add_group(state, set);
    }
    return SHTC_OK;
}

static shtc_status locate(const shtc_state *state, const shtc_inventory *inventory,
                          shtc_error *error) {
    shtc_confinement *confinement = state->confinement;
    shtc_field marks = *state->scratch;
    for (int g = 0; g < confinement->count; g++) {
        shtc_confined_group *group = &confinement->groups[g];
        shtc_region_destroy(&group->region);
        shtc_sweep_run(group->mark, state->grid);
        SHTC_TRY(shtc_region_create(state->grid, shtc_field_mark, &marks, &group->region, error));
    }
    for (int i = 0; i < inventory->item_count; i++) {
        shtc_field *field = inventory->items[i].field;
        if (field->regions == confinement->by_group || field->regions == confinement->by_component)
            SHTC_TRY(shtc_field_allocate(field, state->grid, error));
    }
    return SHTC_OK;
}

shtc_status shtc_confinement_locate(const shtc_state *state, const shtc_inventory *inventory,
                                    shtc_error *error) {
    return state->confined
               ? shtc_agree(state->grid->team.comm, locate(state, inventory, error), error)
               : SHTC_OK;
}

void shtc_confinement_destroy(shtc_confinement *confinement) {
    for (; confinement->count > 0; confinement->count--)
        shtc_region_destroy(&confinement->groups[confinement->count - 1].region);
}
