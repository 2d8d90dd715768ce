#include "model/derive.h"

#include <math.h>
#include <string.h>

#include "model/examine.h"
#include "model/localise.h"

typedef struct {
    shtc_block *block;
    shtc_graph *graph; /* the block's */
    const shtc_system *system;
    const shtc_energy_spec *spec;
    shtc_node q[SHTC_MAX_COMPONENTS];
} derivation;

static shtc_status differentiate(derivation *d, shtc_error *error) {
    shtc_block *block = d->block;
    const int n = block->hessian.size = block->size;
    for (int i = 0; i < n; i++) {
        shtc_graph_differentiate(d->graph, d->q[i], 1, &block->density, &block->gradient[i]);
        shtc_graph_differentiate(d->graph, d->q[i], i + 1, block->gradient, block->hessian.at[i]);
        for (int j = 0; j < i; j++)
            block->hessian.at[j][i] = block->hessian.at[i][j];
    }
    SHTC_TRY(shtc_graph_check(d->graph, error));
    for (int i = 0; i < n; i++) {
        const char *name = d->system->components[block->first + i].name;
        if (block->hessian.at[i][i] == SHTC_ZERO)
            return shtc_fail(error, SHTC_BAD_INPUT,
                             "the energy %s '%s', so it cannot be strictly convex; add a term such "
                             "as %s^2/2, even if %s stays zero",
                             block->gradient[i] == SHTC_ZERO ? "does not depend on"
                                                             : "is linear in",
                             name, name, name);
    }
    return SHTC_OK;
}

static shtc_status check_halves(const derivation *d, shtc_error *error) {
    const shtc_component *components = &d->system->components[d->block->first];
    const shtc_system_field *fields = d->system->fields;
    for (int i = 0; i < d->block->size; i++)
        for (int j = 0; j < i; j++)
            if (d->block->hessian.at[i][j] != SHTC_ZERO &&
                fields[components[i].field].half != fields[components[j].field].half)
                return shtc_fail(error, SHTC_BAD_INPUT,
                                 "the energy couples %s with %s, which is in the other half of the "
                                 "system, and the %s scheme cannot do that; use the htc scheme",
                                 components[j].name, components[i].name,
                                 d->spec->arrangement == SHTC_YEE ? "fdtd" : "simm");
    return SHTC_OK;
}

/* A fluid's components are rho, m1, m2, m3, rhoS, and u = dE/dm. This is |u| + c, where
 * c^2 = q.Hq/rho. */
static shtc_node fluid_speed(derivation *d) {
    shtc_graph *graph = d->graph;
    const shtc_node *u = &d->block->gradient[1];
    shtc_node product[SHTC_MAX_COMPONENTS];
    shtc_matrix_multiply(graph, &d->block->hessian, d->q, product);
    const shtc_node stiffness = shtc_graph_dot(graph, d->block->size, d->q, product);
    const shtc_node sound =
        shtc_graph_call(graph, SHTC_OP_SQRT, shtc_graph_divide(graph, stiffness, d->q[0]));
    return shtc_graph_add(
        graph, shtc_graph_call(graph, SHTC_OP_SQRT, shtc_graph_dot(graph, 3, u, u)), sound);
}

static shtc_range components_of(const derivation *d, int f) {
    const shtc_system_field *field = &d->system->fields[d->block->first_field + f];
    return (shtc_range){field->first - d->block->first,
                        field->first - d->block->first + field->size};
}

static void raise_to(shtc_graph *graph, shtc_node *bound, shtc_node norm, shtc_node factor) {
    const shtc_node value = shtc_graph_multiply(graph, norm, factor);
    *bound = *bound == SHTC_ZERO ? value
                                 : shtc_graph_apply(graph, SHTC_OP_MAX, *bound, value, SHTC_ZERO);
}

/* Gershgorin's bound e within each field. A part M that mixes two fields, with a norm of at most
 * sqrt(|M|_1 |M|_inf), raises both by the factor 1 + |M| / sqrt(e_f e_g), whatever their units.
 * Raises the stiffnesses of the fields, and of their components, to those of this Hessian. */
static void bound_fields(derivation *d, shtc_matrix hessian) {
    shtc_graph *graph = d->graph;
    shtc_block *block = d->block;
    for (int i = 0; i < block->size; i++)
        for (int j = 0; j < block->size; j++)
            hessian.at[i][j] = shtc_graph_scale(
                graph, 1 / sqrt(block->multiplicity[i] * block->multiplicity[j]), hessian.at[i][j]);
    shtc_node own[SHTC_MAX_FIELDS] = {0};
    for (int f = 0; f < block->field_count; f++)
        own[f] = shtc_matrix_row_norm(graph, &hessian, components_of(d, f), components_of(d, f));
    for (int f = 0; f < block->field_count; f++) {
        const shtc_range rows = components_of(d, f);
        shtc_node factor = SHTC_ONE;
        for (int g = 0; g < block->field_count; g++) {
            const shtc_range columns = components_of(d, g);
            const shtc_node across = shtc_matrix_row_norm(graph, &hessian, rows, columns);
            if (g == f || across == SHTC_ZERO)
                continue;
            const shtc_node down = shtc_matrix_row_norm(graph, &hessian, columns, rows);
            const shtc_node square =
                shtc_graph_divide(graph, shtc_graph_multiply(graph, across, down),
                                  shtc_graph_multiply(graph, own[f], own[g]));
            factor = shtc_graph_add(graph, factor, shtc_graph_call(graph, SHTC_OP_SQRT, square));
        }
        raise_to(graph, &block->bounds[SHTC_STIFFNESS + f], own[f], factor);
        for (int c = rows.begin; d->spec->arrangement == SHTC_YEE && c < rows.end; c++)
            raise_to(graph, &block->yee.stiffness[c],
                     shtc_matrix_row_norm(graph, &hessian, (shtc_range){c, c + 1}, rows), factor);
    }
}

/* Gershgorin's bound on the rates of J or R, made symmetric by the roots of the stiffnesses. */
static shtc_node bound_rates(derivation *d, shtc_matrix rates) {
    const shtc_block *block = d->block;
    shtc_node root[SHTC_MAX_COMPONENTS] = {0};
    for (int i = 0; i < block->size; i++) {
        const int f = d->system->components[block->first + i].field - block->first_field;
        root[i] = shtc_graph_call(
            d->graph, SHTC_OP_SQRT,
            shtc_graph_scale(d->graph, block->multiplicity[i], block->bounds[SHTC_STIFFNESS + f]));
    }
    for (int i = 0; i < block->size; i++)
        for (int j = 0; j < block->size; j++)
            if (rates.at[i][j] != SHTC_ZERO)
                rates.at[i][j] = shtc_graph_multiply(
                    d->graph, rates.at[i][j], shtc_graph_multiply(d->graph, root[i], root[j]));
    const shtc_range all = {0, block->size};
    return shtc_matrix_row_norm(d->graph, &rates, all, all);
}

static shtc_node bound_decay(derivation *d, bool of_conductors) {
    shtc_matrix damping = d->block->damping;
    for (int i = 0; i < damping.size; i++)
        if ((d->system->conducting >> (d->block->first + i) & 1U) != of_conductors)
            memset(damping.at[i], 0, sizeof damping.at[i]);
    return bound_rates(d, damping);
}

/* R may be singular, so its diagonal is raised by a rounding, and where it is zero by next to none.
 */
static shtc_node passivity(derivation *d) {
    shtc_matrix raised = d->block->damping;
    for (int i = 0; i < raised.size; i++)
        raised.at[i][i] =
            shtc_graph_add(d->graph, shtc_graph_scale(d->graph, 1 + 1e-12, raised.at[i][i]),
                           shtc_graph_number(d->graph, 1e-290));
    return shtc_matrix_least_pivot(d->graph, &raised);
}

/* Interpolation hides the shortest waves from a rest, so a rest that softens does not slow them. */
static void bound_shortest_waves(derivation *d) {
    shtc_block *block = d->block;
    shtc_matrix hessian = {.size = block->size};
    for (int i = 0; i < block->size; i++)
        shtc_graph_differentiate(d->graph, d->q[i], block->size, block->yee.own_gradient,
                                 hessian.at[i]);
    bound_fields(d, hessian);
}

/* With interpolation of order 2, the symbol of the entries that join offsets vanishes where that of
 * the others peaks. Even at full correlation they raise its peak by no more than this share of
 * themselves. */
static shtc_matrix weaken_joints(derivation *d) {
    const double share = 1.0 / 16;
    shtc_matrix hessian = d->block->hessian;
    for (int i = 0; i < hessian.size; i++)
        for (int j = 0; j < hessian.size; j++)
            if (d->block->yee.rests[shtc_half_of(d->system, i)].is_of_interfaces &&
                shtc_yee_are_apart(d->system, i, j, d->spec->dimension))
                hessian.at[i][j] = shtc_graph_scale(d->graph, share, hessian.at[i][j]);
    return hessian;
}

/* A joint is safe beside the points that it joins, which need not be those of its own cell. So in a
 * half with joints, the offsets' own terms and the medium as it was given are judged instead. */
static shtc_node convexity(derivation *d, bool of_medium) {
    const shtc_yee_energy *yee = &d->block->yee;
    shtc_matrix hessian = d->block->hessian;
    for (int i = 0; d->spec->arrangement == SHTC_YEE && i < hessian.size; i++) {
        const shtc_rest *rest = &yee->rests[shtc_half_of(d->system, i)];
        shtc_node slope = yee->own_gradient[i];
        if (of_medium && rest->medium != SHTC_ZERO)
            shtc_graph_differentiate(d->graph, d->q[i], 1, &rest->medium, &slope);
        for (int j = 0; rest->has_joints && j < hessian.size; j++)
            shtc_graph_differentiate(d->graph, d->q[j], 1, &slope, &hessian.at[i][j]);
    }
    return shtc_matrix_least_pivot(d->graph, &hessian);
}

static void bound(derivation *d) {
    shtc_block *block = d->block;
    if (d->system->is_fluid)
        block->bounds[SHTC_STIFFNESS] = fluid_speed(d);
    else
        bound_fields(d, weaken_joints(d));
    if (block->yee.rests[0].components | block->yee.rests[1].components)
        bound_shortest_waves(d);
    block->bounds[SHTC_CONVEXITY] =
        shtc_graph_apply(d->graph, SHTC_OP_MIN, convexity(d, false), convexity(d, true), SHTC_ZERO);
    block->bounds[SHTC_PASSIVITY] = passivity(d);
    block->bounds[SHTC_OSCILLATION] = bound_rates(d, block->skew);
    block->bounds[SHTC_DECAY] = bound_decay(d, false);
    block->bounds[SHTC_CONDUCTION] = bound_decay(d, true);
}

static shtc_status keep(const shtc_block *block, int first_row, int count, const shtc_node *values,
                        shtc_program *program, shtc_error *error) {
    shtc_assignment assignments[SHTC_STIFFNESS + SHTC_MAX_FIELDS];
    for (int i = 0; i < count; i++)
        assignments[i] = (shtc_assignment){first_row + i, values[i]};
    return shtc_program_create(&block->graph, count, assignments, program, error);
}

shtc_status shtc_block_derive(shtc_block *block, const shtc_energy_spec *spec,
                              const shtc_smoothing *smoothing, shtc_graph *parsed, shtc_node part,
                              shtc_error *error) {
    derivation d = {.block = block, .graph = &block->graph, .system = spec->system, .spec = spec};
    SHTC_TRY(shtc_graph_create(d.graph, error));
    for (int i = 0; i < block->size; i++) {
        const shtc_component *component = &d.system->components[block->first + i];
        d.q[i] = shtc_block_state_row(d.graph, i);
        block->multiplicity[i] = component->multiplicity;
        block->first_field = i == 0 ? component->field : block->first_field;
        block->field_count = component->field + 1 - block->first_field;
    }
    SHTC_TRY(shtc_block_localise(block, spec, smoothing, parsed, part, error));
    if (spec->arrangement == SHTC_YEE)
        shtc_yee_differentiate(d.graph, block->size, d.q, &block->yee);
    SHTC_TRY(differentiate(&d, error));
    SHTC_TRY(spec->arrangement != SHTC_COLLOCATED ? check_halves(&d, error) : SHTC_OK);
    SHTC_TRY(shtc_examine_degree(d.graph, block->density, &block->degree, error));
    block->degree = block->size == 0 ? 2 : block->degree;
    bound(&d);
    const int results = block->size + block->material_count;
    SHTC_TRY(keep(block, results, 1, &block->density, &block->density_program, error));
    SHTC_TRY(keep(block, 0, block->size, block->gradient, &block->gradient_program, error));
    return keep(block, results, SHTC_STIFFNESS + block->field_count, block->bounds,
                &block->bounds_program, error);
}

void shtc_block_release(shtc_block *block) {
    shtc_program_destroy(&block->density_program);
    shtc_program_destroy(&block->gradient_program);
    shtc_program_destroy(&block->bounds_program);
    shtc_graph_destroy(&block->graph);
}
