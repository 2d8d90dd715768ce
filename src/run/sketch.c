/* shtc sketch: a case's formulas at the points of a picture, without its grid. */
#include <math.h>

#include "analysis/strength.h"
#include "grid/delta/quadrature.h"
#include "io/json.h"
#include "run/input.h"

enum { BATCH = SHTC_STRENGTH_BATCH };

typedef struct {
    const shtc_case *the_case;
    double lower[3], upper[3];
    int points[3], fineness; /* the latter along each axis that has a length */
    shtc_json json;

    shtc_strength source; /* that is being added */
    bool is_whole;        /* its points off the picture are wanted too */
} sketch;

static void frame(sketch *self) {
    static const int fineness[] = {1, 4096, 400, 24}; /* by the picture's dimension */
    const shtc_selection *box = &self->the_case->output.selection;
    const shtc_domain *domain = &self->the_case->problem.domain;
    int dimension = 0;
    for (int axis = 0; axis < 3; axis++) {
        self->lower[axis] = box->bounded[axis] ? box->lower[axis] : domain->lower[axis];
        self->upper[axis] = box->bounded[axis] ? box->upper[axis] : domain->upper[axis];
        dimension += self->lower[axis] < self->upper[axis];
    }
    self->fineness = fineness[dimension];
    for (int axis = 0; axis < 3; axis++)
        self->points[axis] = self->lower[axis] < self->upper[axis] ? self->fineness : 1;
}

static double coordinate(const sketch *self, int axis, int i) {
    return self->lower[axis] +
           (i + 0.5) / self->points[axis] * (self->upper[axis] - self->lower[axis]);
}

static void add_axes(sketch *self) {
    static const char *const names[] = {"x", "y", "z"};
    for (int axis = 0; axis < 3; axis++) {
        shtc_json_begin_array(&self->json, names[axis]);
        for (int i = 0; i < self->points[axis]; i++)
            shtc_json_number(&self->json, NULL, coordinate(self, axis, i));
        shtc_json_end_array(&self->json);
    }
}

/* A formula's values, or for NULL the source's, with x varying fastest. */
static void add_values(sketch *self, const char *key, const shtc_formula *formula) {
    const int total = self->points[0] * self->points[1] * self->points[2];
    double at[3][BATCH], values[BATCH];
    const double *const position[] = {at[0], at[1], at[2]};
    shtc_json_begin_array(&self->json, key);
    for (int first = 0; first < total; first += BATCH) {
        const int count = total - first < BATCH ? total - first : BATCH;
        for (int i = 0; i < count; i++)
            for (int axis = 0, rest = first + i; axis < 3; rest /= self->points[axis++])
                at[axis][i] = coordinate(self, axis, rest % self->points[axis]);
        if (formula)
            shtc_formula_evaluate(formula, count, position, 0, values);
        else
            shtc_strength_evaluate(&self->source, count, position, values);
        for (int i = 0; i < count; i++)
            shtc_json_number(&self->json, NULL, values[i]);
    }
    shtc_json_end_array(&self->json);
}

/* Not those that only help to define others. A dataset's values stay in its file. */
static void add_materials(sketch *self) {
    const shtc_case *the_case = self->the_case;
    shtc_json_begin_array(&self->json, "materials");
    for (int d = 0; d < the_case->material_count; d++) {
        const shtc_case_data *material = &the_case->materials[d];
        if (!shtc_energy_reads(the_case->energy, d))
            continue;
        shtc_json_begin_object(&self->json, NULL);
        shtc_json_string(&self->json, "key", material->key);
        if (material->formula)
            add_values(self, "values", material->formula);
        shtc_json_end_object(&self->json);
    }
    shtc_json_end_array(&self->json);
}

static void add_initial_data(sketch *self) {
    const shtc_case *the_case = self->the_case;
    shtc_json_begin_array(&self->json, "initial");
    for (int c = 0; c < SHTC_MAX_COMPONENTS; c++)
        if (!shtc_formula_is_zero(the_case->initial[c].formula))
            add_values(self, NULL, the_case->initial[c].formula);
    for (int f = 0; f < SHTC_MAX_FIELDS; f++)
        for (int k = 0; k < 3; k++)
            if (!shtc_formula_is_zero(the_case->initial_vectors[f].potential[k]))
                add_values(self, NULL, the_case->initial_vectors[f].potential[k]);
    shtc_json_end_array(&self->json);
}

static bool meets_picture(void *context, const shtc_interval box[3]) {
    const sketch *self = context;
    bool meets = true;
    for (int axis = 0; axis < self->the_case->problem.domain.dimension; axis++)
        meets = meets && box[axis].high >= self->lower[axis] && box[axis].low <= self->upper[axis];
    return meets || self->is_whole;
}

static void add_point(void *context, const double at[3], double weight) {
    sketch *self = context;
    double strength;
    shtc_strength_evaluate(&self->source, 1, (const double *const[]){at, at + 1, at + 2},
                           &strength);
    for (int k = 0; weight != 0 && strength > 0 && k < 4; k++)
        shtc_json_number(&self->json, NULL, k < 3 ? at[k] : strength);
}

/* A point or a curve would miss most planes, so all of it is given. */
static shtc_status add_support(sketch *self, const shtc_formula_delta *delta, shtc_error *error) {
    shtc_domain domain = self->the_case->problem.domain;
    for (int axis = 0; axis < domain.dimension; axis++)
        domain.cells[axis] = (int)fmin(self->fineness, 400);
    self->is_whole = domain.dimension - delta->count < 2;
    shtc_json_integer(&self->json, "dimension", domain.dimension - delta->count);
    shtc_json_begin_array(&self->json, "points");
    SHTC_TRY(shtc_delta_integrate(&domain, delta, 1,
                                  (shtc_point_sink){meets_picture, add_point, self}, error));
    shtc_json_end_array(&self->json);
    return SHTC_OK;
}

/* One product of deltas, or for NULL the terms that have none. */
static shtc_status add_source(sketch *self, int component, const shtc_formula_delta *delta,
                              shtc_error *error) {
    const shtc_problem *problem = &self->the_case->problem;
    shtc_status status = shtc_strength_create(delta ? delta->factor : problem->sources[component],
                                              self->the_case->end_time, &self->source, error);
    shtc_json_begin_object(&self->json, NULL);
    shtc_json_string(&self->json, "component", problem->system->components[component].name);
    if (status == SHTC_OK && delta)
        status = add_support(self, delta, error);
    else if (status == SHTC_OK)
        add_values(self, "strength", NULL);
    shtc_json_end_object(&self->json);
    shtc_strength_destroy(&self->source);
    return status;
}

static shtc_status add_sources(sketch *self, shtc_error *error) {
    const shtc_problem *problem = &self->the_case->problem;
    shtc_json_begin_array(&self->json, "sources");
    for (int c = 0; c < problem->system->component_count; c++) {
        const shtc_formula *source = problem->sources[c];
        if (!shtc_formula_is_zero(source))
            SHTC_TRY(add_source(self, c, NULL, error));
        for (int d = 0; source && shtc_formula_delta_at(source, d); d++)
            SHTC_TRY(add_source(self, c, shtc_formula_delta_at(source, d), error));
    }
    shtc_json_end_array(&self->json);
    return SHTC_OK;
}

shtc_status shtc_sketch(const shtc_options *options, shtc_error *error) {
    shtc_options own;
    shtc_case *the_case = NULL;
    SHTC_TRY(shtc_input_options(options, &own, error));
    SHTC_TRY(shtc_input_case_alone(&own, &the_case, error));
    sketch self = {.the_case = the_case};
    frame(&self);
    shtc_json_begin_object(&self.json, NULL);
    shtc_json_string(&self.json, "case", the_case->text);
    add_axes(&self);
    add_materials(&self);
    add_initial_data(&self);
    shtc_status status = add_sources(&self, error);
    shtc_json_end_object(&self.json);
    if (status == SHTC_OK)
        status = shtc_tell_text(own.listener, SHTC_REPORT, &self.json.text, error);
    shtc_text_free(&self.json.text);
    shtc_case_destroy(the_case);
    return status;
}
