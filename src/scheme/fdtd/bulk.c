#include "scheme/fdtd/bulk.h"

#include <stdlib.h>
#include <string.h>

static bool is_component(const shtc_graph *graph, shtc_node node, int component) {
    return graph->nodes[node].op == SHTC_OP_INPUT && graph->nodes[node].index == component &&
           shtc_graph_depends(graph, node, SHTC_ON_STATE);
}

/* Whether it is the component times factors that are free of the state. */
static bool is_multiple(const shtc_graph *graph, shtc_node dual, int component) {
    while (graph->nodes[dual].op == SHTC_OP_MULTIPLY) {
        const shtc_node *operands = graph->nodes[dual].operand;
        const bool is_first = shtc_graph_depends(graph, operands[0], SHTC_ON_STATE);
        if (shtc_graph_depends(graph, operands[is_first], SHTC_ON_STATE))
            return false;
        dual = operands[!is_first];
    }
    return is_component(graph, dual, component);
}

/* The material m of a dual that is just m times the component, as smoothing makes it; or -1. */
static int sole_factor(const shtc_block *block, shtc_node dual, int component) {
    const shtc_graph_entry product = block->graph.nodes[dual];
    for (int side = 0; product.op == SHTC_OP_MULTIPLY && side < 2; side++) {
        const shtc_graph_entry factor = block->graph.nodes[product.operand[side]];
        if (factor.op == SHTC_OP_INPUT && factor.depends & SHTC_ON_POSITION &&
            is_component(&block->graph, product.operand[!side], component))
            return factor.index - block->size;
    }
    return -1;
}

/* Others than the flows read the dual of a rest's component. They recall it as one product. */
void shtc_bulk_admit(shtc_bulk *bulk, const shtc_yee_rest *rest, shtc_set stored) {
    const shtc_block *block = rest->state->block[0];
    bulk->state = rest->state;
    SHTC_FOR_SET(c, stored & ~rest->state->confined) {
        const bool is_joined = rest->components >> c & 1U;
        bulk->duals[c] = is_joined ? block->yee.own_gradient[c] : block->gradient[c];
        bulk->factors[c] = sole_factor(block, bulk->duals[c], c);
        if (is_joined ? bulk->factors[c] >= 0 && !rest->is_everywhere
                      : is_multiple(&block->graph, bulk->duals[c], c))
            bulk->components |= shtc_set_of(c, 1);
    }
}

static int smaller(int a, int b) {
    return a < b ? a : b;
}

/* Whether the first component has one value on a span's cells, and as far as their stencils reach.
 */
static bool is_level_around(const shtc_field *field, const shtc_span *span) {
    const shtc_layout *layout = &field->grid->layout;
    const int *halo = layout->halo, *cells = field->grid->owned[SHTC_CELLS].size;
    const int width = smaller(span->pitch, cells[0] - span->start[0]);
    const int lines = smaller(span->lines, cells[1] - span->start[1]);
    if (width <= 0 || lines <= 0 || span->start[2] >= cells[2])
        return true;
    const double *first = shtc_field_rows(field, span).base;
    const size_t bytes = (size_t)(width + 2 * halo[0] - 1) * sizeof *first;
    for (int k = -halo[2]; k <= halo[2]; k++)
        for (int j = k ? 0 : -halo[1]; j < lines + (k ? 0 : halo[1]); j++) {
            const double *line = first + k * layout->stride[2] + j * layout->stride[1] - halo[0];
            if (*line != *first || memcmp(line, line + 1, bytes) != 0)
                return false;
        }
    return true;
}

typedef struct {
    const shtc_field *scratch;
    bool *is_marked; /* by span */
    bool matters[SHTC_MAX_MATERIAL_ROWS];
} survey;

/* Finds the materials that the duals read. Returns whether there was room. */
static bool begin_survey(const shtc_bulk *bulk, survey *work) {
    const shtc_block *block = bulk->state->block[0];
    SHTC_FOR_SET(c, bulk->components) {
        shtc_node *inputs = shtc_graph_inputs(&block->graph, bulk->duals[c]);
        if (!inputs)
            return false;
        for (const shtc_node *input = inputs; *input != SHTC_ZERO; input++)
            if (shtc_graph_depends(&block->graph, *input, SHTC_ON_POSITION))
                work->matters[block->graph.nodes[*input].index - block->size] = true;
        free(inputs);
    }
    work->is_marked = calloc((size_t)bulk->state->grid->spans.count, sizeof *work->is_marked);
    return work->is_marked != NULL;
}

/* Marks the spans around which the scratch is not level, on whatever rank it changes. */
static void mark_changes(const survey *work) {
    const shtc_grid *grid = work->scratch->grid;
    shtc_halo_exchange(&(shtc_halo_part){work->scratch, 0, 1, NULL});
    for (ptrdiff_t s = 0; s < grid->spans.count; s++)
        work->is_marked[s] =
            work->is_marked[s] || !is_level_around(work->scratch, grid->spans.first + s);
}

static void fill_row(const shtc_span *span, bool value, double *row) {
    for (int i = 0; i < span->count; i++)
        row[i] = value;
}

/* Marks the spans that meet a region, or whose stencils reach one that does. */
static void mark_around(const survey *work, const shtc_region *region) {
    const shtc_grid *grid = work->scratch->grid;
    SHTC_FOR_SPANS(span, grid) {
        const bool meets = shtc_region_meets(region, span - grid->spans.first);
        fill_row(span, meets, shtc_field_rows(work->scratch, span).base);
        work->is_marked[span - grid->spans.first] |= meets;
    }
    mark_changes(work);
}

static void copy_marks(void *context, const shtc_span *span, double *marks) {
    const survey *work = context;
    fill_row(span, work->is_marked[span - work->scratch->grid->spans.first], marks);
}

static shtc_status keep_marks(survey *work, shtc_region *region, shtc_error *error) {
    const shtc_grid *grid = work->scratch->grid;
    return shtc_agree(grid->team.comm, shtc_region_create(grid, copy_marks, work, region, error),
                      error);
}

static shtc_status locate(shtc_bulk *bulk, const shtc_yee_rest *const rests[2], survey *work,
                          shtc_error *error) {
    for (int m = 0; m < bulk->state->materials->components; m++) {
        if (!work->matters[m])
            continue;
        shtc_field_copy(bulk->state->materials, m, work->scratch, 0, 1);
        mark_changes(work);
    }
    for (shtc_half h = SHTC_HALF_A; h <= SHTC_HALF_B; h++)
        if (rests[h]->components & bulk->components)
            mark_around(work, &rests[h]->reach);
    SHTC_TRY(keep_marks(work, &bulk->reading, error));
    mark_around(work, &bulk->reading);
    return keep_marks(work, &bulk->storing, error);
}

shtc_status shtc_bulk_locate(shtc_bulk *bulk, const shtc_yee_rest *const rests[2],
                             shtc_error *error) {
    if (!bulk->components)
        return SHTC_OK;
    survey work = {.scratch = bulk->state->scratch};
    shtc_status status = begin_survey(bulk, &work) ? SHTC_OK : shtc_fail_memory(error);
    status = shtc_agree(bulk->state->grid->team.comm, status, error);
    if (status == SHTC_OK && work.is_marked)
        status = locate(bulk, rests, &work, error);
    free(work.is_marked);
    return status;
}

void shtc_bulk_destroy(shtc_bulk *bulk) {
    shtc_region_destroy(&bulk->reading);
    shtc_region_destroy(&bulk->storing);
    bulk->components = 0;
}

/* The copy keeps the algebra from regrouping its factors with others, which would round anew. */
shtc_node shtc_bulk_dual(const shtc_bulk *bulk, shtc_point at, int component, shtc_node value) {
    const shtc_block *block = at.state->block[0];
    shtc_values q = {0};
    shtc_node materials[SHTC_MAX_MATERIAL_ROWS], dual;
    q.of[component] = value;
    for (int m = 0; m < block->material_count; m++)
        materials[m] = shtc_sweep_level(at.sweep, at.state->materials, m);
    shtc_block_express(block, at.graph, q.of, materials, 1, &bulk->duals[component], &dual);
    return shtc_graph_call(at.graph, SHTC_OP_COPY, dual);
}

void shtc_bulk_recall(const shtc_bulk *bulk, int component, const shtc_span *span, int first,
                      int count, double *duals) {
    const shtc_state *state = bulk->state;
    const bool is_kept = !(bulk->components >> component & 1U) ||
                         shtc_region_meets(&bulk->storing, span - state->grid->spans.first);
    const double *row =
        shtc_row(shtc_field_rows(is_kept ? state->scratch : state->q, span), component);
    const double factor =
        is_kept ? 1 : *shtc_row(shtc_state_materials(state, 0, span), bulk->factors[component]);
    for (int i = 0; i < count; i++)
        duals[i] = factor * row[first + i];
}
