/* Every kernel of a block, as expressions derived from its energy. */
#include <string.h>

#include "formula/parse.h"
#include "model/examine.h"
#include "model/kernels.h"
#include "model/matrix.h"

enum { MOST = SHTC_MAX_COMPONENTS };

/* The graph is the block's own, so that equal blocks of any energy emit equal code. */
typedef struct {
    shtc_graph *graph;
    shtc_block *block;
    const shtc_system *system;
    shtc_node energy, q[MOST], p[MOST];
    shtc_matrix hessian;
    shtc_error *error;
} derivation;

static shtc_node row(shtc_graph *graph, int group, int index) {
    return shtc_graph_input(graph, (shtc_input){group, index, SHTC_ON_CELLS, "row", 0});
}

static shtc_node scalar(shtc_graph *graph, int index) {
    return shtc_graph_input(graph, (shtc_input){0, index, SHTC_ON_SCALAR, "scalar", 0});
}

/* By kernel, the groups that its callers have just touched, or that are its output too. */
static const unsigned CACHED_GROUPS[SHTC_KERNEL_COUNT] = {
    [SHTC_DUAL_KERNEL] = 1U << SHTC_STATE_ROWS,
    [SHTC_BOUNDS_KERNEL] = 1U << SHTC_STATE_ROWS,
    [SHTC_NODE_KERNEL] = ~0U,
    [SHTC_HESSIAN_KERNEL] = ~0U,
    [SHTC_SQUARE_KERNEL] = 1U << SHTC_STATE_ROWS,
    [SHTC_CORRECT_KERNEL] = 1U << SHTC_PREVIOUS_ROWS};

static shtc_status keep(derivation *d, shtc_kernel_kind kind, int count, const shtc_node *outputs) {
    shtc_program *program = &d->block->kernels->programs[kind];
    SHTC_TRY(shtc_program_create(d->graph, count, outputs, program, d->error));
    program->cached_groups = CACHED_GROUPS[kind];
    return SHTC_OK;
}

/* From the parser's inputs to the block's rows. */
static shtc_node localise(shtc_graph *graph, shtc_input input, void *context) {
    shtc_block *block = context;
    if (input.group == SHTC_GROUP_STATE)
        return row(graph, SHTC_STATE_ROWS, input.index - block->first);
    if (input.group != SHTC_GROUP_PARAMETER) {
        block->materials[block->material_count] = input.group == SHTC_GROUP_MATERIAL
                                                      ? (shtc_block_material){input.index, 0}
                                                      : (shtc_block_material){-1, input.group};
        input.group = SHTC_COEFFICIENT_ROWS;
        input.index = block->material_count++;
    }
    return shtc_graph_input(graph, input);
}

/* q becomes q + s * increment. The context is the scalar s. */
static shtc_node move_along_path(shtc_graph *graph, shtc_input input, void *context) {
    const shtc_node *s = context;
    const shtc_node node = shtc_graph_input(graph, input);
    if (!(input.depends & SHTC_ON_STATE))
        return node;
    const shtc_node increment = row(graph, SHTC_INCREMENT_ROWS, input.index);
    return shtc_graph_add(graph, node, shtc_graph_multiply(graph, *s, increment));
}

static shtc_status differentiate(derivation *d) {
    const int n = d->hessian.size = d->block->size;
    for (int i = 0; i < n; i++) {
        shtc_graph_differentiate(d->graph, d->q[i], 1, &d->energy, &d->p[i]);
        shtc_graph_differentiate(d->graph, d->q[i], i + 1, d->p, d->hessian.at[i]);
        for (int j = 0; j < i; j++)
            d->hessian.at[j][i] = d->hessian.at[i][j];
    }
    SHTC_TRY(shtc_graph_check(d->graph, d->error));
    for (int i = 0; i < n; i++) {
        const char *name = d->system->components[d->block->first + i].name;
        if (d->hessian.at[i][i] == SHTC_ZERO)
            return shtc_fail(d->error, SHTC_BAD_INPUT,
                             "the energy %s '%s', so it cannot be strictly convex; add a term such "
                             "as %s^2/2, even if %s stays zero",
                             d->p[i] == SHTC_ZERO ? "does not depend on" : "is linear in", name,
                             name, name);
    }
    return SHTC_OK;
}

/* A fluid's components are rho, m1, m2, m3, rhoS, and u = dE/dm. This is |u| + c, where
 * c^2 = q.Hq/rho. */
static shtc_node fluid_speed(derivation *d) {
    shtc_graph *graph = d->graph;
    shtc_node product[MOST];
    shtc_matrix_multiply(graph, &d->hessian, d->q, product);
    const shtc_node stiffness = shtc_graph_dot(graph, d->block->size, d->q, product);
    const shtc_node sound =
        shtc_graph_call(graph, SHTC_OP_SQRT, shtc_graph_divide(graph, stiffness, d->q[0]));
    const shtc_node flow = shtc_graph_dot(graph, 3, &d->p[1], &d->p[1]);
    return shtc_graph_add(graph, shtc_graph_call(graph, SHTC_OP_SQRT, flow), sound);
}

static shtc_span components_of(const derivation *d, int f) {
    const shtc_system_field *field = &d->system->fields[d->block->first_field + f];
    return (shtc_span){field->first - d->block->first,
                       field->first - d->block->first + field->size};
}

/* Gershgorin's bound e within each field. A part M that mixes two fields, with a norm of at most
 * sqrt(|M|_1 |M|_inf), raises both by the factor 1 + |M| / sqrt(e_f e_g), whatever their units. */
static void bound_fields(derivation *d, shtc_node *stiffness) {
    shtc_graph *graph = d->graph;
    shtc_node own[SHTC_MAX_FIELDS];
    for (int f = 0; f < d->block->field_count; f++)
        own[f] = shtc_matrix_row_norm(graph, &d->hessian, components_of(d, f), components_of(d, f));
    for (int f = 0; f < d->block->field_count; f++) {
        shtc_node factor = SHTC_ONE;
        for (int g = 0; g < d->block->field_count; g++) {
            const shtc_span rows = components_of(d, f), columns = components_of(d, g);
            const shtc_node across = shtc_matrix_row_norm(graph, &d->hessian, rows, columns);
            const shtc_node down = shtc_matrix_row_norm(graph, &d->hessian, columns, rows);
            const shtc_node square =
                shtc_graph_divide(graph, shtc_graph_multiply(graph, across, down),
                                  shtc_graph_multiply(graph, own[f], own[g]));
            if (g != f)
                factor =
                    shtc_graph_add(graph, factor, shtc_graph_call(graph, SHTC_OP_SQRT, square));
        }
        stiffness[f] = shtc_graph_multiply(graph, own[f], factor);
        if (shtc_graph_depends(graph, stiffness[f], SHTC_ON_POSITION))
            d->block->inhomogeneous |= 1U << (d->block->first_field + f);
    }
}

static shtc_status keep_bounds(derivation *d) {
    shtc_graph *graph = d->graph;
    shtc_node bounds[1 + SHTC_MAX_FIELDS] = {SHTC_ZERO}, sum = SHTC_ZERO;
    if (d->system->is_fluid)
        bounds[1] = fluid_speed(d);
    else
        bound_fields(d, bounds + 1);
    /* sum - sum makes the pivot NaN for a state that is not finite, even if H is constant. */
    for (int i = 0; i < d->block->size; i++)
        sum = shtc_graph_add(graph, sum, d->q[i]);
    const shtc_node taint = shtc_graph_insert(graph, SHTC_OP_SUBTRACT, sum, sum, SHTC_ZERO);
    bounds[0] = shtc_graph_add(graph, shtc_matrix_least_pivot(graph, &d->hessian), taint);
    return keep(d, SHTC_BOUNDS_KERNEL, 1 + d->block->field_count, bounds);
}

/* sum += weight * p(path at s), with the scalars of one node. */
static void add_node(derivation *d, int node, shtc_node *sum) {
    shtc_graph *graph = d->graph;
    shtc_node p[MOST], s = scalar(graph, node * SHTC_NODE_SCALARS + SHTC_PATH_POSITION);
    const shtc_node weight = scalar(graph, node * SHTC_NODE_SCALARS + SHTC_NODE_WEIGHT);
    shtc_graph_copy(graph, graph, d->block->size, d->p, move_along_path, &s, p);
    for (int i = 0; i < d->block->size; i++)
        sum[i] = shtc_graph_add(graph, sum[i], shtc_graph_multiply(graph, weight, p[i]));
}

static shtc_status keep_nodes(derivation *d) {
    shtc_node first[MOST] = {SHTC_ZERO}, further[MOST] = {SHTC_ZERO};
    for (int i = 0; i < d->block->size; i++) {
        first[i] = SHTC_ZERO;
        further[i] = row(d->graph, SHTC_PREVIOUS_ROWS, i);
    }
    for (int node = 0; node < shtc_block_least_nodes(d->block); node++)
        add_node(d, node, first);
    add_node(d, 0, further);
    SHTC_TRY(keep(d, SHTC_FIRST_NODES_KERNEL, d->block->size, first));
    return keep(d, SHTC_NODE_KERNEL, d->block->size, further);
}

/* An entry as `multiply` and `solve` see it: itself if uniform, otherwise a stored row. */
static shtc_node store_entry(derivation *d, shtc_node entry, shtc_node *stored) {
    if (!shtc_graph_depends(d->graph, entry, SHTC_ON_POINT))
        return entry;
    int index = 0;
    while (index < d->block->hessian_count && stored[index] != entry)
        index++;
    if (index == d->block->hessian_count)
        stored[d->block->hessian_count++] = entry;
    return row(d->graph, SHTC_COEFFICIENT_ROWS, index);
}

static shtc_status keep_hessian(derivation *d) {
    shtc_matrix matrix = d->hessian;
    shtc_node stored[MOST * MOST] = {SHTC_ZERO}, y[MOST];
    for (int i = 0; i < matrix.size; i++)
        for (int j = 0; j <= i; j++)
            matrix.at[i][j] = matrix.at[j][i] = store_entry(d, d->hessian.at[i][j], stored);
    const int count = d->block->hessian_count;
    shtc_node s = scalar(d->graph, SHTC_PATH_POSITION);
    shtc_graph_copy(d->graph, d->graph, count, stored, move_along_path, &s, stored);
    SHTC_TRY(keep(d, SHTC_HESSIAN_KERNEL, count, stored));
    shtc_matrix_multiply(d->graph, &matrix, d->q, y);
    SHTC_TRY(keep(d, SHTC_MULTIPLY_KERNEL, matrix.size, y));
    const shtc_node square = shtc_graph_dot(d->graph, matrix.size, d->q, y);
    SHTC_TRY(keep(d, SHTC_SQUARE_KERNEL, 1, &square));
    shtc_matrix_solve(d->graph, &matrix, d->q, y);
    SHTC_TRY(keep(d, SHTC_SOLVE_KERNEL, matrix.size, y));
    for (int i = 0; i < matrix.size; i++)
        y[i] = shtc_graph_add(d->graph, row(d->graph, SHTC_PREVIOUS_ROWS, i), y[i]);
    return keep(d, SHTC_CORRECT_KERNEL, matrix.size, y);
}

/* f = H_k p and F = p.f/2, with p in the state's rows. */
static shtc_status keep_wave_flux(derivation *d) {
    const int n = d->block->size;
    shtc_node flux[3 * (MOST + 1)];
    for (int axis = 0; axis < 3; axis++) {
        shtc_node *f = &flux[axis * (n + 1)];
        for (int i = 0; i < n; i++) {
            const shtc_operator_row *terms = &d->system->components[i].row;
            f[i] = shtc_graph_scale(d->graph, terms->sign[axis], d->q[terms->source[axis]]);
        }
        /* H_k couples cells only to vertices, so the cells hold exactly half of p.f. */
        f[n] = shtc_graph_dot(d->graph, d->system->cell_count, d->q, f);
    }
    return keep(d, SHTC_WAVE_FLUX_KERNEL, 3 * (n + 1), flux);
}

/* p, then f = q u_k + P e_k and F = (E + P) u_k, where P = q.p - E. */
static shtc_status keep_fluid_flux(derivation *d) {
    shtc_graph *graph = d->graph;
    const int n = d->block->size;
    const shtc_node enthalpy = shtc_graph_dot(graph, n, d->q, d->p);
    const shtc_node pressure = shtc_graph_subtract(graph, enthalpy, d->energy);
    shtc_node flux[MOST + 3 * (MOST + 1)] = {SHTC_ZERO};
    memcpy(flux, d->p, sizeof d->p);
    for (int axis = 0; axis < 3; axis++) {
        shtc_node *f = &flux[n + axis * (n + 1)];
        for (int i = 0; i <= n; i++)
            f[i] = shtc_graph_multiply(graph, i < n ? d->q[i] : enthalpy, d->p[1 + axis]);
        f[1 + axis] = shtc_graph_add(graph, f[1 + axis], pressure);
    }
    return keep(d, SHTC_FLUID_FLUX_KERNEL, n + 3 * (n + 1), flux);
}

static shtc_status keep_kernels(derivation *d, const shtc_energy_spec *spec) {
    SHTC_TRY(differentiate(d));
    SHTC_TRY(shtc_examine_degree(d->graph, d->energy, &d->block->degree, d->error));
    SHTC_TRY(keep(d, SHTC_DENSITY_KERNEL, 1, &d->energy));
    SHTC_TRY(keep(d, SHTC_DUAL_KERNEL, d->block->size, d->p));
    SHTC_TRY(keep_bounds(d));
    if (spec->staggered) {
        SHTC_TRY(keep_nodes(d));
        return keep_hessian(d);
    }
    if (!spec->with_flux)
        return SHTC_OK;
    return d->system->is_fluid ? keep_fluid_flux(d) : keep_wave_flux(d);
}

shtc_status shtc_block_derive(shtc_block *block, const shtc_energy_spec *spec,
                              const shtc_graph *parsed, shtc_node part, shtc_error *error) {
    shtc_graph graph;
    derivation d = {.graph = &graph, .block = block, .system = spec->system, .error = error};
    block->first_field = shtc_system_field_of(spec->system, block->first);
    block->field_count =
        shtc_system_field_of(spec->system, block->first + block->size - 1) + 1 - block->first_field;
    shtc_status status = shtc_graph_create(&graph, error);
    if (status == SHTC_OK) {
        for (int i = 0; i < block->size; i++)
            d.q[i] = row(&graph, SHTC_STATE_ROWS, i);
        shtc_graph_copy(&graph, parsed, 1, &part, localise, block, &d.energy);
        status = keep_kernels(&d, spec);
    }
    shtc_graph_destroy(&graph);
    return status;
}
