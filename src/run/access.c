/* The caller's view of the state: fields and diagnostics by name. */
#include <string.h>

#include "analysis/quantity.h"
#include "run/roll.h"
#include "run/simulation.h"

shtc_status shtc_simulation_settle(shtc_simulation *simulation, shtc_error *error) {
    if (simulation->stage == SHTC_FAILED) {
        *error = simulation->failure;
        return error->status;
    }
    if (!simulation->edited)
        return SHTC_OK;
    shtc_fault fault;
    const bool is_initial =
        simulation->stage == SHTC_READY && simulation->origin == SHTC_FROM_INITIAL_DATA;
    const shtc_status status = is_initial ? shtc_solver_start(simulation->solver, &fault, error)
                                          : shtc_solver_refresh(simulation->solver, &fault, error);
    if (status != SHTC_OK)
        shtc_error_prefix(error, "after shtc_simulation_set: ");
    simulation->edited = status != SHTC_OK;
    return status;
}

static shtc_status ready_to_read(shtc_simulation *simulation, shtc_error *error) {
    SHTC_TRY(shtc_simulation_settle(simulation, error));
    return shtc_simulation_complete(simulation, SHTC_TO_EXAMINE, error);
}

shtc_status shtc_simulation_diagnostic(shtc_simulation *simulation, const char *name, double *value,
                                       shtc_error *error) {
    const shtc_diagnostics *row = &simulation->recorder.row;
    const double *column = shtc_diagnostics_find(row, name);
    if (!column && strcmp(name, "step") != 0) {
        shtc_error_set(error, SHTC_BAD_INPUT, "no diagnostic is called '%s'; this case has step",
                       name);
        for (int i = 0; i < row->count; i++)
            shtc_error_set(error, SHTC_BAD_INPUT, "%s, %s", error->message, row->columns[i].name);
        return SHTC_BAD_INPUT;
    }
    shtc_roll_call(simulation->comm, SHTC_GOING_ON);
    SHTC_TRY(ready_to_read(simulation, error));
    shtc_recorder_measure(&simulation->recorder);
    *value = column ? *column : (double)simulation->state->step;
    return SHTC_OK;
}

/* One component of a quantity. */
typedef struct {
    shtc_quantity quantity;
    int offset;
} component_place;

static const char *name_of(const shtc_system *system, const shtc_quantity *quantity, int offset) {
    const shtc_component *component = &system->components[quantity->first + offset];
    if (quantity->kind == SHTC_ENERGY_QUANTITY)
        return quantity->name;
    return quantity->kind == SHTC_STATE_QUANTITY ? component->name : component->dual;
}

static shtc_status find_component(const shtc_state *state, const char *name, component_place *found,
                                  shtc_error *error) {
    shtc_quantity quantities[SHTC_MAX_QUANTITIES];
    const int count = shtc_quantity_list(state->system, state->stencil.staggered, quantities);
    for (int q = 0; q < count; q++)
        for (int offset = 0; offset < quantities[q].size; offset++)
            if (strcmp(name, name_of(state->system, &quantities[q], offset)) == 0) {
                *found = (component_place){quantities[q], offset};
                return SHTC_OK;
            }
    if (!state->system->summary)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "the system has no component '%s'; `shtc check` shows those that it has",
                         name);
    return shtc_fail(error, SHTC_BAD_INPUT,
                     "%s has no component '%s'; `shtc list systems` shows those that it has",
                     state->system->name, name);
}

shtc_status shtc_simulation_patch(const shtc_simulation *simulation, const char *component,
                                  shtc_patch *patch, shtc_error *error) {
    component_place found;
    SHTC_TRY(find_component(simulation->state, component, &found, error));
    const shtc_grid *grid = simulation->state->grid;
    const shtc_place place = found.quantity.place;
    const shtc_offset offset =
        shtc_quantity_offset(simulation->state, &found.quantity, found.offset);
    for (int axis = 0; axis < 3; axis++) {
        patch->start[axis] = grid->owned[place].start[axis];
        patch->size[axis] = grid->owned[place].size[axis];
        patch->origin[axis] = shtc_domain_coordinate(&grid->domain, shtc_place_along(offset, axis),
                                                     axis, patch->start[axis]);
        patch->spacing[axis] = shtc_domain_spacing(&grid->domain, axis);
    }
    return SHTC_OK;
}

/* Where the state stores a component of its own. */
static const shtc_field *locate(const shtc_state *state, const component_place *found, int *index) {
    const int component = found->quantity.first + found->offset;
    const int b = shtc_state_block_of(state, component);
    *index = component - state->block[b]->first;
    return &state->q[b];
}

/* Only where ranks may wait for each other: with FDTD, to check new fields, and to share out the
 * energy of vertices. */
static void call_roll(const shtc_simulation *simulation, const component_place *found) {
    const shtc_state *state = simulation->state;
    if (state->yee || (simulation->edited && found->quantity.kind != SHTC_STATE_QUANTITY) ||
        (found->quantity.kind == SHTC_ENERGY_QUANTITY && state->block_count > 1))
        shtc_roll_call(simulation->comm, SHTC_GOING_ON);
}

shtc_status shtc_simulation_get(shtc_simulation *simulation, const char *component, double *values,
                                shtc_error *error) {
    const shtc_state *state = simulation->state;
    component_place found;
    SHTC_TRY(find_component(state, component, &found, error));
    call_roll(simulation, &found);
    const shtc_box *box = &state->grid->owned[found.quantity.place];
    if (found.quantity.kind == SHTC_STATE_QUANTITY) {
        SHTC_TRY(shtc_simulation_complete(simulation, SHTC_TO_EXAMINE, error));
        int index;
        const shtc_field *field = locate(state, &found, &index);
        shtc_field_get(field, index, box, values, 1);
        return SHTC_OK;
    }
    SHTC_TRY(ready_to_read(simulation, error));
    const shtc_halo_part part = shtc_quantity_evaluate(state, &found.quantity);
    shtc_field_get(part.field, part.first + found.offset, box, values, 1);
    return SHTC_OK;
}

shtc_status shtc_simulation_set(shtc_simulation *simulation, const char *component,
                                const double *values, shtc_error *error) {
    const shtc_state *state = simulation->state;
    component_place found;
    SHTC_TRY(find_component(state, component, &found, error));
    if (found.quantity.kind != SHTC_STATE_QUANTITY)
        return shtc_fail(error, SHTC_BAD_INPUT, "%s follows from the state, and cannot be set",
                         component);
    call_roll(simulation, &found);
    SHTC_TRY(shtc_simulation_complete(simulation, SHTC_TO_EXAMINE, error));
    int index;
    const shtc_field *field = locate(state, &found, &index);
    shtc_field_set(field, index, &state->grid->owned[found.quantity.place], values, 1);
    simulation->edited = true;
    simulation->saved = false;
    return SHTC_OK;
}
