#include "run/resolution.h"

#include <math.h>
#include <stdio.h>

#include "analysis/narrow.h"
#include "run/listener.h"

/* Widths at half height, in cells or steps: exp(-(x/w)^2) has 1.67 w, a wave half its length. */
static const double least_field_cells = 2.1, advised_cells = 4, advised_steps = 10;

static double least_material_cells(const shtc_method *method) {
    return method->name == SHTC_HTC ? 1.95 : 0.95;
}

static double least_steps(const shtc_method *method) {
    return method->time_order <= 3 ? 3 : 2.1;
}

/* The narrowest feature among some formulas. */
typedef struct {
    const shtc_case *the_case;
    shtc_peak peak;
    double breadth; /* of the peak, in cells or steps */
    char key[96];
    int count; /* of the formulas that have one */
} narrowest;

typedef struct {
    shtc_narrow_search search;
    double dt;
    narrowest in_space, in_time;
} inquiry;

static inquiry begin(const shtc_case *the_case, double least_cells) {
    return (inquiry){.search = {.domain = &the_case->problem.domain, .least_cells = least_cells},
                     .in_space = {.the_case = the_case},
                     .in_time = {.the_case = the_case}};
}

static void note(narrowest *self, shtc_peak peak, double unit, const char *key) {
    if (peak.height == 0 || (self->count++ > 0 && peak.width / unit > 0.9 * self->breadth))
        return;
    self->peak = peak;
    self->breadth = peak.width / unit;
    snprintf(self->key, sizeof self->key, "%s", key);
}

static void inquire(inquiry *self, const shtc_formula *formula, const char *key) {
    if (!formula)
        return;
    const shtc_narrow_features found = shtc_narrow_find_in(self->search, formula);
    note(&self->in_space, found.in_space,
         shtc_domain_spacing(self->search.domain, found.in_space.axis), key);
    note(&self->in_time, found.in_time, self->dt, key);
}

static void append_place(const narrowest *self, shtc_text *text) {
    shtc_domain_describe_near(&self->the_case->problem.domain, self->peak.at, text);
}

static bool tell(const narrowest *self, shtc_text *text, shtc_listener listener) {
    if (self->count > 1)
        shtc_text_append(text, " (the narrowest of %d such formulas)", self->count);
    shtc_error warning;
    shtc_error_set(&warning, SHTC_OK, "%s", shtc_text_string(text));
    shtc_text_free(text);
    shtc_case_blame(self->the_case, self->key, &warning);
    shtc_tell(listener, SHTC_WARNING, "%s", warning.message);
    return true;
}

static bool tell_of_space(const narrowest *self, const char *outcome, const char *remedy,
                          shtc_listener listener) {
    if (self->count == 0)
        return false;
    const shtc_domain *domain = &self->the_case->problem.domain;
    const int axis = self->peak.axis;
    shtc_text text = {0};
    shtc_text_append(&text, "the grid does not resolve the feature at ");
    append_place(self, &text);
    const char name = "xyz"[axis];
    const bool reads_one = self->breadth >= 0.995 && self->breadth < 1.05;
    shtc_text_append(&text, ", which along %c is %.2g cell%s wide: %s; ", name, self->breadth,
                     reads_one ? "" : "s", outcome);
    const double cells = domain->cells[axis] * advised_cells / self->breadth;
    const double unit = pow(10, fmax(0, floor(log10(cells)) - 1));
    if (self->breadth > 1e-3)
        shtc_text_append(&text, "use about %.0f cells along %c, or ",
                         ceil(cells / unit - 0.01) * unit, name);
    shtc_text_append(&text, "%s %.3g wide at half height", remedy,
                     advised_cells * shtc_domain_spacing(domain, axis));
    return tell(self, &text, listener);
}

bool shtc_resolution_warn_of_materials(const shtc_case *the_case, shtc_listener listener) {
    const shtc_method *method = &the_case->problem.method;
    inquiry self = begin(the_case, least_material_cells(method));
    self.search.counts_ratios = true;
    const bool averages_jumps = shtc_energy_smoothing(the_case->energy) != NULL;
    for (int m = 0; m < the_case->material_count; m++) {
        const shtc_formula *formula = the_case->materials[m].formula;
        if (formula && shtc_energy_reads(the_case->energy, m) &&
            !(averages_jumps && shtc_formula_may_jump(formula)))
            inquire(&self, formula, the_case->materials[m].key);
    }
    return tell_of_space(&self.in_space,
                         self.in_space.breadth < 0.95
                             ? "the grid's points miss it, or make it a cell thick"
                             : "htc sees through it, where simm would not",
                         "make it", listener);
}

static const char *const field_outcome =
    "its strength will be wrong, and it sends out parasitic waves";
static const char *const field_remedy = "spread the same total over a Gaussian";
static const char *const source_remedy =
    "write a point, a line or a sheet with delta(), or spread the same total over a Gaussian";

bool shtc_resolution_warn_of_initial_data(const shtc_case *the_case, shtc_listener listener) {
    const shtc_system *system = the_case->problem.system;
    inquiry self = begin(the_case, least_field_cells);
    for (int c = 0; c < system->component_count; c++)
        inquire(&self, the_case->initial[c].formula, the_case->initial[c].key);
    for (int f = 0; f < system->field_count; f++)
        for (int k = 0; k < 3; k++)
            inquire(&self, the_case->initial_vectors[f].potential[k],
                    the_case->initial_vectors[f].key);
    return tell_of_space(&self.in_space, field_outcome, field_remedy, listener);
}

static bool tell_of_time(const narrowest *self, shtc_listener listener) {
    if (self->count == 0)
        return false;
    shtc_text text = {0};
    shtc_text_append(&text, "the step does not resolve the signal at t = %.6g, ",
                     self->peak.at[SHTC_TIME_AXIS]);
    append_place(self, &text);
    shtc_text_append(&text,
                     ", where a peak lasts %.2g steps: it will be missed or aliased; "
                     "use time.dt <= %.2g, or a slower signal",
                     self->breadth, self->peak.width / advised_steps);
    return tell(self, &text, listener);
}

void shtc_resolution_warn_of_sources(const shtc_case *the_case, double start, double dt,
                                     shtc_source_warnings *given, shtc_listener listener) {
    const shtc_problem *problem = &the_case->problem;
    const double every = the_case->output.every, left = the_case->end_time - start;
    inquiry self = begin(the_case, least_field_cells);
    self.dt = fmin(dt, every > 0 ? fmin(every, left) : left); /* steps land on these */
    self.search.times = (shtc_interval){start, the_case->end_time};
    self.search.least_duration = least_steps(&problem->method) * self.dt;
    for (int c = 0; left > 0 && c < problem->system->component_count; c++) {
        char key[96];
        snprintf(key, sizeof key, "sources.%s", problem->system->components[c].name);
        inquire(&self, problem->sources[c], key);
    }
    given->of_shape =
        given->of_shape || tell_of_space(&self.in_space, field_outcome, source_remedy, listener);
    given->of_signal = given->of_signal || tell_of_time(&self.in_time, listener);
}
