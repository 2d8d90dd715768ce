/* Memory runs out in each search of a graph in turn. That must be a failure, never an answer. */
#include "check.h"
#include "formula/graph.h"
#include "shtc.h"

static const char the_case[] = "system: maxwell\n"
                               "energy: linear\n"
                               "materials: {metal: x > 0.4, epsilon: 1 + metal}\n"
                               "medium: {poles: [{plasma: 2*metal}]}\n"
                               "grid: {cells: 8}\n"
                               "initial: {D3: sin(2*pi*x)}\n"
                               "scheme: {name: fdtd}\n"
                               "time: {end: 0.1, dt: 0.01}\n";

/* Each place in the code fails once. */
static const void *places[64];
static int place_count;
static bool has_failed;

static bool fails_at(const void *place) {
    for (int p = 0; p < place_count; p++)
        if (places[p] == place)
            return false;
    if (has_failed || place_count == sizeof places / sizeof *places)
        return false;
    places[place_count++] = place;
    return has_failed = true;
}

/* The linker's --wrap knows them by these names. */
__typeof__(shtc_graph_reach) reach __asm__("__real_shtc_graph_reach"), scarce_reach
    __asm__("__wrap_shtc_graph_reach");
__typeof__(shtc_graph_inputs) inputs __asm__("__real_shtc_graph_inputs"), scarce_inputs
    __asm__("__wrap_shtc_graph_inputs");

int *scarce_reach(const shtc_graph *graph, int count, const shtc_node *roots) {
    return fails_at(__builtin_return_address(0)) ? NULL : reach(graph, count, roots);
}

shtc_node *scarce_inputs(const shtc_graph *graph, shtc_node root) {
    return fails_at(__builtin_return_address(0)) ? NULL : inputs(graph, root);
}

static void no_search_fails_in_silence(void **unused) {
    (void)unused;
    const shtc_options options = {
        .size = sizeof options, .case_text = the_case, .directory = "scarcity"};
    shtc_error error;
    assert_succeeds(shtc_initialize(MPI_COMM_WORLD, NULL, &error), error);
    do {
        has_failed = false;
        shtc_simulation *simulation;
        const shtc_status status =
            shtc_simulation_create(MPI_COMM_WORLD, &options, &simulation, &error);
        shtc_simulation_destroy(simulation);
        if (status != (has_failed ? SHTC_INTERNAL_ERROR : SHTC_OK))
            fail_msg("status %d at place %d: %s", status, place_count, status ? error.message : "");
    } while (has_failed);
    assert_true(place_count >= 4);
    assert_succeeds(shtc_finalize(&error), error);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_search_fails_in_silence)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
