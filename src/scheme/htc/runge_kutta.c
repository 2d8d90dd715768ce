#include "scheme/htc/runge_kutta.h"

#include <complex.h>
#include <petscts.h>

#include "grid/petsc.h"

/* Row `stages` of `a` holds the weights b: the new solution is one more stage value. */
typedef struct {
    int stages;
    double a[SHTC_MAX_STAGES + 1][SHTC_MAX_STAGES], c[SHTC_MAX_STAGES];
} tableau;

static PetscErrorCode read_tableau(TS ts, int order, tableau *table) {
    static const char *const types[] = {TSRK2A, TSRK3, TSRK4, TSRK5DP, TSRK6VR, TSRK7VR, TSRK8VR};
    const PetscReal *a = NULL, *b = NULL, *c = NULL;
    PetscInt size = 0;
    PetscCall(TSSetType(ts, TSRK));
    PetscCall(TSRKSetType(ts, types[order - 2]));
    PetscCall(TSRKGetTableau(ts, &size, &a, &b, &c, NULL, NULL, NULL, NULL));
    int stages = (int)size;
    while (b[stages - 1] == 0) /* such stages serve only an error estimate */
        stages--;
    PetscCheck(stages <= SHTC_MAX_STAGES, PETSC_COMM_SELF, PETSC_ERR_SUP, "too many stages");
    table->stages = stages;
    for (int s = 0; s < stages; s++) {
        for (int j = 0; j < s; j++)
            table->a[s][j] = a[s * size + j];
        table->a[stages][s] = b[s];
        table->c[s] = c[s];
    }
    return 0;
}

/* How far along a ray from the origin a step amplifies by less than 0.1%. */
static double stability_limit(const tableau *table, double complex direction) {
    for (int hundredths = 1;; hundredths++) {
        double complex value[SHTC_MAX_STAGES + 1];
        for (int s = 0; s <= table->stages; s++) {
            value[s] = 1;
            for (int j = 0; j < s; j++)
                value[s] += 0.01 * hundredths * direction * table->a[s][j] * value[j];
        }
        if (!(cabs(value[table->stages]) <= 1.001))
            return 0.01 * (hundredths - 1);
    }
}

typedef struct {
    const tableau *table;
    shtc_rk_plan *plan;
    shtc_rk_sum pending[SHTC_MAX_STAGES + 1]; /* what each later stage value is so far */
    bool folded, overflows;
} planner;

static void store(shtc_rk_stage *stage, int target, shtc_rk_sum content) {
    stage->writes[target] = true;
    stage->written[target] = content;
}

static bool is_needed(const planner *work, int r, int from_target) {
    for (int t = from_target; t <= work->table->stages; t++)
        if (work->pending[t].of[r] != 0)
            return true;
    return false;
}

/* Stores dt * rate in a free register, if a later result needs it. */
static void keep_rate(planner *work, shtc_rk_stage *stage, int s) {
    int r = 1;
    while (r < work->plan->register_count && is_needed(work, r, s + 1))
        r++;
    work->overflows = work->overflows || r == SHTC_MAX_RK_REGISTERS;
    for (int t = s + 2; t <= work->table->stages && !work->overflows; t++)
        if (work->pending[t].rate != 0) {
            store(stage, r, (shtc_rk_sum){.rate = 1});
            work->pending[t].of[r] = work->pending[t].rate;
            work->plan->register_count += r == work->plan->register_count;
        }
}

/* Stores each later result as one partial sum. The last gets register 1, without the solution. */
static void fold(planner *work, shtc_rk_stage *stage, int s) {
    const int last = work->table->stages;
    for (int t = s + 2; t <= last; t++) {
        const int r = 1 + last - t;
        shtc_rk_sum partial = work->pending[t];
        const double solution = t == last ? partial.of[0] : 0;
        partial.of[0] -= solution;
        if (!work->folded || partial.rate != 0)
            store(stage, r, partial);
        work->pending[t] = (shtc_rk_sum){.of = {solution}};
        work->pending[t].of[r] = 1;
    }
    work->folded = true;
}

static void plan_stage(planner *work, int s, bool keep_increment) {
    shtc_rk_stage *stage = &work->plan->stages[s];
    const int last = work->table->stages, later_results = last - s - 1;
    stage->node = work->table->c[s];
    stage->weight = work->table->a[last][s];
    for (int t = s + 1; t <= last; t++)
        work->pending[t].rate = work->table->a[t][s];

    stage->next = work->pending[s + 1];
    if (later_results == 0) {
        shtc_rk_sum increment = stage->next;
        increment.of[0] = 0;
        store(stage, 0, stage->next);
        if (keep_increment)
            store(stage, work->plan->increment_register, increment);
    } else if (later_results < work->plan->register_count) {
        fold(work, stage, s);
    } else {
        keep_rate(work, stage, s);
    }
}

shtc_status shtc_rk_plan_create(int order, bool keep_increment, shtc_rk_plan *plan,
                                shtc_error *error) {
    tableau table = {0};
    TS ts = NULL;
    PetscErrorCode code = TSCreate(PETSC_COMM_SELF, &ts);
    if (code == 0)
        code = read_tableau(ts, order, &table);
    const shtc_status status =
        shtc_petsc_status(code, SHTC_INTERNAL_ERROR, "reading a Runge-Kutta tableau", error);
    (void)TSDestroy(&ts);
    SHTC_TRY(status);

    *plan =
        (shtc_rk_plan){.stage_count = table.stages, .register_count = 1, .increment_register = 1};
    planner work = {.table = &table, .plan = plan};
    for (int t = 1; t <= table.stages; t++)
        work.pending[t].of[0] = 1;
    for (int s = 0; s < table.stages; s++)
        plan_stage(&work, s, keep_increment);
    if (work.overflows)
        return shtc_fail(error, SHTC_INTERNAL_ERROR,
                         "this PETSc's Runge-Kutta method of order %d needs too many registers",
                         order);
    plan->oscillation_limit = stability_limit(&table, _Complex_I);
    plan->decay_limit = stability_limit(&table, -1);
    return SHTC_OK;
}

/* The solution comes last, so that a result is rounded at its magnitude only once. */
static shtc_node weigh(shtc_sweep *sweep, const shtc_rk_sum *sum, shtc_node increment,
                       const shtc_field *const *registers, int component) {
    shtc_graph *graph = shtc_sweep_graph(sweep);
    shtc_node total = shtc_graph_scale(graph, sum->rate, increment);
    for (int r = SHTC_MAX_RK_REGISTERS - 1; r >= 0; r--)
        if (sum->of[r] != 0)
            total =
                shtc_graph_add(graph, total,
                               shtc_graph_scale(graph, sum->of[r],
                                                shtc_sweep_read(sweep, registers[r], component)));
    return total;
}

shtc_node shtc_rk_advance(shtc_sweep *sweep, const shtc_rk_stage *stage, shtc_node dt,
                          const shtc_field *const *registers, int component, shtc_node rate) {
    const shtc_node increment = shtc_graph_multiply(shtc_sweep_graph(sweep), dt, rate);
    for (int r = 0; r < SHTC_MAX_RK_REGISTERS; r++)
        if (stage->writes[r])
            shtc_sweep_store(sweep, registers[r], component,
                             weigh(sweep, &stage->written[r], increment, registers, component));
    return weigh(sweep, &stage->next, increment, registers, component);
}
