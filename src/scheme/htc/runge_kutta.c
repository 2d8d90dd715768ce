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

/* What each later stage value is so far, as a sum over slots. */
typedef struct {
    const tableau *table;
    shtc_rk_plan *plan;
    shtc_rk_operation pending[SHTC_MAX_STAGES + 1];
    bool folded;
} planner;

static void append(shtc_rk_operation *sum, int slot, double weight, bool is_rate) {
    sum->addends[sum->count].slot = slot;
    sum->addends[sum->count].weight = weight;
    sum->addends[sum->count++].is_rate = is_rate;
}

static shtc_rk_operation copy_of(int slot) {
    shtc_rk_operation sum = {0};
    append(&sum, slot, 1, false);
    return sum;
}

static void emit(shtc_rk_stage *stage, shtc_rk_operation sum, int out) {
    sum.out = out;
    stage->operations[stage->operation_count++] = sum;
}

/* The solution is added last, so that a result is rounded at its magnitude only once. */
static shtc_rk_operation plus_value(shtc_rk_operation sum) {
    append(&sum, SHTC_VALUE_SLOT, 1, false);
    return sum;
}

static bool is_needed(const planner *work, int slot, int from_target) {
    for (int t = from_target; t <= work->table->stages; t++)
        for (int a = 0; a < work->pending[t].count; a++)
            if (work->pending[t].addends[a].slot == slot)
                return true;
    return false;
}

static int choose_rate_slot(planner *work, int s) {
    bool wanted_later = false;
    for (int t = s + 2; t <= work->table->stages; t++)
        wanted_later = wanted_later || work->table->a[t][s] != 0;
    if (!wanted_later)
        return SHTC_RATE_SLOT;
    int slot = 1;
    while (is_needed(work, slot, s + 1))
        slot++;
    if (slot >= work->plan->register_count)
        work->plan->register_count = slot + 1;
    return slot;
}

/* Every sum is formed before any register is overwritten, so only the last goes straight there. */
static void fold(planner *work, shtc_rk_stage *stage, int first_target) {
    const int last = work->table->stages;
    for (int t = first_target; t < last; t++)
        emit(stage, plus_value(work->pending[t]), SHTC_SPARE_SLOT + last - t);
    for (int t = last; t >= first_target; t--) {
        emit(stage, t == last ? work->pending[t] : copy_of(SHTC_SPARE_SLOT + last - t),
             1 + last - t);
        work->pending[t] = copy_of(1 + last - t);
    }
    work->folded = true;
}

static void accumulate(planner *work, shtc_rk_stage *stage, int first_target) {
    for (int t = first_target; t <= work->table->stages; t++) {
        shtc_rk_operation *sum = &work->pending[t];
        if (sum->count > 1)
            emit(stage, *sum, sum->addends[0].slot);
        sum->count = 1;
    }
}

static void plan_stage(planner *work, int s, bool keep_increment) {
    shtc_rk_stage *stage = &work->plan->stages[s];
    const int last = work->table->stages, later_results = last - s - 1;
    const bool folds = !work->folded && later_results < work->plan->register_count;
    stage->node = work->table->c[s];
    stage->weight = work->table->a[last][s];
    stage->rate_slot = work->folded || folds ? SHTC_RATE_SLOT : choose_rate_slot(work, s);
    for (int t = s + 1; t <= last; t++)
        if (work->table->a[t][s] != 0)
            append(&work->pending[t], stage->rate_slot, work->table->a[t][s], true);

    shtc_rk_operation next = work->pending[s + 1];
    if (later_results == 0) {
        if (keep_increment) {
            emit(stage, next, work->plan->increment_register);
            next = copy_of(work->plan->increment_register);
        }
        emit(stage, plus_value(next), SHTC_VALUE_SLOT);
        return;
    }
    emit(stage, work->folded ? next : plus_value(next), SHTC_STAGE_SLOT);
    if (folds)
        fold(work, stage, s + 2);
    else if (work->folded)
        accumulate(work, stage, s + 2);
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
    for (int s = 0; s < table.stages; s++)
        plan_stage(&work, s, keep_increment);
    plan->oscillation_limit = stability_limit(&table, _Complex_I);
    plan->decay_limit = stability_limit(&table, -1);
    return SHTC_OK;
}

void shtc_rk_stage_apply(const shtc_rk_stage *stage, double dt, int count,
                         double *const slots[SHTC_SLOT_COUNT]) {
    for (int o = 0; o < stage->operation_count; o++) {
        const shtc_rk_operation *sum = &stage->operations[o];
        double weights[SHTC_MAX_ADDENDS];
        const double *rows[SHTC_MAX_ADDENDS];
        for (int a = 0; a < sum->count; a++) {
            weights[a] = sum->addends[a].weight * (sum->addends[a].is_rate ? dt : 1);
            rows[a] = slots[sum->addends[a].slot];
        }
        shtc_vector_combine(count, sum->count, weights, rows, slots[sum->out]);
    }
}
