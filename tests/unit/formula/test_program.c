/* The scheduler that both back ends share, against evaluating a graph node by node. */
#include <stdlib.h>

#include "check.h"
#include "formula/program.h"

/* Rows from WRITABLE on are only read, and so can be read at neighbours. */
enum { COUNT = 264, REACH = 2, WRITABLE = 6, ROWS = 8, SCALARS = 2, MOST_NODES = 400 };

typedef struct {
    double at[ROWS][COUNT + 2 * REACH], scalars[SCALARS];
} data;

/* Those that round alike in vectors and scalars. Sums and products can absorb one another. */
static const shtc_op OPS[] = {SHTC_OP_ADD,      SHTC_OP_ADD,      SHTC_OP_SUBTRACT,
                              SHTC_OP_SUBTRACT, SHTC_OP_MULTIPLY, SHTC_OP_MULTIPLY,
                              SHTC_OP_DIVIDE,   SHTC_OP_MIN,      SHTC_OP_MAX,
                              SHTC_OP_ABS,      SHTC_OP_LESS,     SHTC_OP_SELECT};

static shtc_node row_of(shtc_graph *graph, int row, int shift) {
    return shtc_graph_input(graph, (shtc_input){shift, row, SHTC_ON_CELLS, "row", 0});
}

static shtc_node random_leaf(shtc_graph *graph, uint64_t *seed) {
    const int kind = random_below(seed, 10), row = random_below(seed, ROWS);
    if (kind == 0)
        return shtc_graph_number(graph, random_value(seed));
    if (kind == 1)
        return shtc_graph_input(graph, (shtc_input){0, row % SCALARS, SHTC_ON_SCALAR, "scalar", 0});
    if (kind == 2)
        return shtc_graph_input(graph,
                                (shtc_input){9, row, SHTC_ON_PARAMETER, "parameter", row + 0.3});
    return row_of(graph, row, row < WRITABLE ? 0 : random_below(seed, 2 * REACH + 1) - REACH);
}

static shtc_node random_node(shtc_graph *graph, uint64_t *seed) {
    return random_below(seed, 3)
               ? graph->count - 1 - random_below(seed, graph->count < 12 ? graph->count : 12)
           : random_below(seed, 2) ? random_below(seed, graph->count)
                                   : random_leaf(graph, seed);
}

static void grow(shtc_graph *graph, uint64_t *seed, int operations) {
    for (int n = 0; n < operations; n++) {
        const shtc_op op = OPS[random_below(seed, sizeof OPS / sizeof *OPS)];
        shtc_node operands[3] = {SHTC_ZERO};
        for (int k = 0; k < shtc_operations[op].operand_count; k++)
            operands[k] = random_node(graph, seed);
        shtc_graph_insert(graph, op, operands[0], operands[1], operands[2]);
    }
}

static void evaluate(const shtc_graph *graph, const data *in, int point, double *values) {
    for (shtc_node node = 0; node < graph->count; node++) {
        const shtc_graph_entry *entry = &graph->nodes[node];
        const shtc_node *operand = entry->operand;
        if (entry->op > SHTC_OP_INPUT)
            values[node] = shtc_operation_evaluate(entry->op, values[operand[0]],
                                                   values[operand[1]], values[operand[2]]);
        else if (entry->depends & SHTC_ON_POINT)
            values[node] = in->at[entry->index][REACH + point + entry->group];
        else
            values[node] =
                entry->depends & SHTC_ON_SCALAR ? in->scalars[entry->index] : entry->value;
    }
}

static data random_data(uint64_t seed) {
    data made;
    for (int r = 0; r < ROWS; r++)
        for (int i = 0; i < COUNT + 2 * REACH; i++)
            made.at[r][i] = made.scalars[r % SCALARS] = random_value(&seed);
    return made;
}

/* Rows that are not assigned, and the points beyond both ends, must stay as they were. */
static void check_program(const shtc_graph *graph, int count, const shtc_assignment *assignments,
                          int points, uint64_t seed) {
    const data before = random_data(seed);
    data expected = before, found = before;
    double *values = calloc((size_t)graph->count, sizeof *values), *rows[ROWS];
    for (int i = 0; i < points; i++) {
        evaluate(graph, &before, i, values);
        for (int a = 0; a < count; a++)
            expected.at[assignments[a].row][REACH + i] = values[assignments[a].value];
    }
    free(values);
    shtc_program program;
    shtc_error error;
    assert_succeeds(shtc_program_create(graph, count, assignments, &program, &error), error);
    for (int r = 0; r < ROWS; r++)
        rows[r] = found.at[r] + REACH;
    shtc_program_set_scalars(&program, found.scalars);
    shtc_program_interpret(&program, points, rows);
    shtc_program_destroy(&program);
    for (int r = 0; r < ROWS; r++)
        for (int i = 0; i < COUNT + 2 * REACH; i++)
            if (!same_bits(found.at[r][i], expected.at[r][i]))
                fail_msg("seed %d, row %d: %.17g, expected %.17g", (int)seed, r, found.at[r][i],
                         expected.at[r][i]);
}

static shtc_graph new_graph(void) {
    shtc_graph graph;
    shtc_error error;
    assert_succeeds(shtc_graph_create(&graph, &error), error);
    return graph;
}

static void random_graphs_are_computed_in_place(void **unused) {
    (void)unused;
    for (uint64_t number = 0; number < 20000; number++) {
        uint64_t seed = number;
        shtc_graph graph = new_graph();
        grow(&graph, &seed, random_below(&seed, number % 10 ? 12 : MOST_NODES));
        shtc_assignment assignments[WRITABLE];
        const int count = 1 + random_below(&seed, WRITABLE), first = random_below(&seed, WRITABLE);
        for (int a = 0; a < count; a++)
            assignments[a] =
                (shtc_assignment){(first + 5 * a) % WRITABLE, random_node(&graph, &seed)};
        check_program(&graph, count, assignments, number % 100 ? SHTC_LANES : COUNT, number);
        shtc_graph_destroy(&graph);
    }
}

/* Every map of four rows to themselves: swaps, cycles, copies, and rows that keep their values. */
static void rows_can_change_places(void **unused) {
    (void)unused;
    for (int map = 0; map < 256; map++) {
        shtc_graph graph = new_graph();
        shtc_assignment assignments[4];
        for (int r = 0; r < 4; r++)
            assignments[r] = (shtc_assignment){r, row_of(&graph, map >> 2 * r & 3, 0)};
        check_program(&graph, 4, assignments, SHTC_LANES, (uint64_t)map);
        shtc_graph_destroy(&graph);
    }
}

/* Terms that are summed upwards and then downwards are all alive at once. */
static void sum_both_ways(shtc_graph *graph, int count, shtc_assignment sums[2]) {
    for (int way = 0; way < 2; way++) {
        sums[way] = (shtc_assignment){way, row_of(graph, 2, 0)};
        for (int n = 0; n < count; n++) {
            const shtc_node divisor = shtc_graph_number(graph, 2 + (way ? count - 1 - n : n));
            const shtc_node term =
                shtc_graph_insert(graph, SHTC_OP_DIVIDE, row_of(graph, 0, 0), divisor, SHTC_ZERO);
            sums[way].value =
                shtc_graph_insert(graph, SHTC_OP_ADD, sums[way].value, term, SHTC_ZERO);
        }
    }
}

static void temporaries_work_up_to_their_limit(void **unused) {
    (void)unused;
    const int counts[] = {60, 70, 700, SHTC_MAX_TEMPORARIES - 2, SHTC_MAX_TEMPORARIES + 1};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        shtc_graph graph = new_graph();
        shtc_assignment sums[2];
        sum_both_ways(&graph, counts[i], sums);
        shtc_program program;
        shtc_error error;
        const bool fits = shtc_program_create(&graph, 2, sums, &program, &error) == SHTC_OK;
        assert_int_equal(fits, counts[i] <= SHTC_MAX_TEMPORARIES);
        if (fits)
            check_program(&graph, 2, sums, COUNT, i);
        else
            assert_contains(error.message, "too large");
        assert_true(program.temporary_count >= counts[i]);
        shtc_program_destroy(&program);
        shtc_graph_destroy(&graph);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_graphs_are_computed_in_place),
                                       cmocka_unit_test(rows_can_change_places),
                                       cmocka_unit_test(temporaries_work_up_to_their_limit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
