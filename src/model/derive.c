#include "model/derive.h"

#include <math.h>

#include "formula/parse.h"
#include "model/examine.h"

typedef struct {
    shtc_block *block;
    shtc_graph *graph; /* the block's */
    const shtc_system *system;
    const shtc_energy_spec *spec;
    shtc_offset offset; /* of the materials that are being localised */
    shtc_node q[SHTC_MAX_COMPONENTS];
} derivation;

static shtc_node state_row(shtc_graph *graph, int index) {
    return shtc_graph_input(graph, (shtc_input){0, index, SHTC_ON_CELLS, "row", 0});
}

/* From the parser's inputs to the block's rows. Materials are numbered as they first appear. */
static shtc_node localise(shtc_graph *graph, shtc_input input, void *context) {
    const derivation *d = context;
    shtc_block *block = d->block;
    if (input.group == SHTC_GROUP_STATE)
        return state_row(graph, input.index - block->first);
    if (input.group == SHTC_GROUP_PARAMETER)
        return shtc_graph_input(graph, input);
    const shtc_block_material wanted = input.group == SHTC_GROUP_MATERIAL
                                           ? (shtc_block_material){input.index, 0, d->offset}
                                           : (shtc_block_material){-1, input.group, d->offset};
    int m = 0;
    while (m < block->material_count &&
           (block->materials[m].definition != wanted.definition ||
            block->materials[m].axis != wanted.axis || block->materials[m].offset != wanted.offset))
        m++;
    block->materials[m] = wanted;
    block->material_count += m == block->material_count;
    input.group = 0;
    input.index = block->size + m;
    return shtc_graph_input(graph, input);
}

static shtc_node localised(derivation *d, const shtc_graph *from, shtc_node node,
                           shtc_offset offset) {
    d->offset = d->spec->arrangement == SHTC_YEE ? shtc_offset_within(offset, d->spec->dimension)
                                                 : shtc_offset_of(d->block->place);
    shtc_graph_copy(d->graph, from, 1, &node, localise, d, &node);
    return node;
}

static shtc_status localise_on_offsets(derivation *d, shtc_graph *parsed, shtc_node energy,
                                       shtc_error *error) {
    shtc_yee_energy *yee = &d->block->yee;
    SHTC_TRY(shtc_yee_split(parsed, energy, d->system, d->spec->dimension, yee, error));
    for (shtc_offset offset = 0; offset < SHTC_OFFSET_COUNT; offset++)
        yee->own[offset] = localised(d, parsed, yee->own[offset], offset);
    d->block->density = shtc_yee_own_density(d->graph, yee);
    for (shtc_rest *rest = yee->rests; rest < yee->rests + 2; rest++) {
        rest->density = localised(d, parsed, rest->density, shtc_offset_of(rest->place));
        d->block->density = shtc_graph_add(d->graph, d->block->density, rest->density);
    }
    shtc_yee_differentiate(d->graph, d->block->size, d->q, yee);
    return SHTC_OK;
}

static void localise_terms(derivation *d, const shtc_local_matrix *terms, shtc_matrix *matrix) {
    shtc_block *block = d->block;
    matrix->size = block->size;
    for (const shtc_local_term *term = terms->terms; term < terms->terms + terms->count; term++)
        if (term->row >= block->first && term->row < block->first + block->size)
            matrix->at[term->row - block->first][term->column - block->first] = localised(
                d, &d->system->graph, term->coefficient, d->system->components[term->row].odd);
}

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

static void bound(derivation *d) {
    shtc_block *block = d->block;
    if (d->system->is_fluid)
        block->bounds[SHTC_STIFFNESS] = fluid_speed(d);
    else
        bound_fields(d, block->hessian);
    if (block->yee.rests[0].components | block->yee.rests[1].components)
        bound_shortest_waves(d);
    block->bounds[SHTC_CONVEXITY] = shtc_matrix_least_pivot(d->graph, &block->hessian);
    block->bounds[SHTC_PASSIVITY] = passivity(d);
    block->bounds[SHTC_OSCILLATION] = bound_rates(d, block->skew);
    block->bounds[SHTC_DECAY] = bound_rates(d, block->damping);
}

static shtc_status keep(const shtc_block *block, int first_row, int count, const shtc_node *values,
                        shtc_program *program, shtc_error *error) {
    shtc_assignment assignments[SHTC_STIFFNESS + SHTC_MAX_FIELDS];
    for (int i = 0; i < count; i++)
        assignments[i] = (shtc_assignment){first_row + i, values[i]};
    return shtc_program_create(&block->graph, count, assignments, program, error);
}

shtc_status shtc_block_derive(shtc_block *block, const shtc_energy_spec *spec, shtc_graph *parsed,
                              shtc_node part, shtc_error *error) {
    derivation d = {.block = block, .graph = &block->graph, .system = spec->system, .spec = spec};
    SHTC_TRY(shtc_graph_create(d.graph, error));
    for (int i = 0; i < block->size; i++) {
        const shtc_component *component = &d.system->components[block->first + i];
        d.q[i] = state_row(d.graph, i);
        block->multiplicity[i] = component->multiplicity;
        block->first_field = i == 0 ? component->field : block->first_field;
        block->field_count = component->field + 1 - block->first_field;
    }
    if (spec->arrangement == SHTC_YEE)
        SHTC_TRY(localise_on_offsets(&d, parsed, part, error));
    else
        block->density = localised(&d, parsed, part, 0);
    localise_terms(&d, &d.system->skew, &block->skew);
    localise_terms(&d, &d.system->damping, &block->damping);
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
