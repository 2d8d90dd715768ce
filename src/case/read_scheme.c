/* The keys under `scheme` and `time`. Another scheme's keys are accepted at their defaults, so
 * that --set scheme.name works on a case that spells them out. */
#include <limits.h>
#include <string.h>

#include "case/sections.h"

static const shtc_words schemes = {
    {[SHTC_SIMM] = "simm", [SHTC_HTC] = "htc", [SHTC_FDTD] = "fdtd"}};
static const int default_time_order[] = {[SHTC_SIMM] = 2, [SHTC_HTC] = 7, [SHTC_FDTD] = 2};

static shtc_status refuse_for_scheme(shtc_reader *reader, const shtc_tree *node,
                                     const char *owner) {
    return shtc_refuse(reader->error, node,
                       "this key applies only to the scheme %s; remove it, or change scheme.name",
                       owner);
}

static shtc_status check_staggering(shtc_reader *reader, const shtc_tree *node,
                                    shtc_scheme_name scheme) {
    const shtc_domain *domain = &reader->result->problem.domain;
    const shtc_system *system = reader->result->problem.system;
    const char *name = schemes.word[scheme];
    if (system->is_fluid)
        return shtc_refuse(reader->error, node, "%s cannot solve %s; use htc", name, system->name);
    if (system->not_staggered)
        return shtc_refuse(reader->error, node, "%s cannot solve this system: %s", name,
                           system->not_staggered);
    for (int axis = 0; axis < domain->dimension; axis++) {
        const char *obstacle = system->no_staggered_walls[axis];
        if (scheme == SHTC_FDTD && (obstacle || system->no_walls[axis]))
            return shtc_refuse(reader->error, node,
                               "fdtd cannot solve this system, which has no offsets along %c: "
                               "%.*s; use simm or htc",
                               "xyz"[axis],
                               (int)strcspn(obstacle ? obstacle : system->no_walls[axis], ";"),
                               obstacle ? obstacle : system->no_walls[axis]);
        if (!shtc_domain_is_periodic(domain, axis) && obstacle)
            return shtc_refuse(reader->error, node,
                               "with simm, this system can have no wall or layer across %c: %s",
                               "xyz"[axis], obstacle);
    }
    return SHTC_OK;
}

shtc_status shtc_read_scheme_name(shtc_reader *reader, shtc_tree *node) {
    shtc_problem *problem = &reader->result->problem;
    int name = 0;
    SHTC_TRY(shtc_read_choice(reader, node, &schemes, &name));
    problem->method.name = (shtc_scheme_name)name;
    if (name != SHTC_HTC)
        SHTC_TRY(check_staggering(reader, node, problem->method.name));
    return shtc_record_value(reader, NULL, schemes.word[name]);
}

static shtc_status check_walled_axes(shtc_reader *reader, int order) {
    const shtc_domain *domain = &reader->result->problem.domain;
    for (int axis = 0; axis < domain->dimension; axis++)
        if (!shtc_domain_is_periodic(domain, axis) && domain->cells[axis] < order / 2 + 1)
            return shtc_refuse(reader->error,
                               shtc_given(shtc_given(&reader->root, "grid"), "cells"),
                               "between walls, order %d needs at least %d cells along %c, not %d; "
                               "add cells",
                               order, order / 2 + 1, "xyz"[axis], domain -> cells[axis]);
    return SHTC_OK;
}

shtc_status shtc_read_order(shtc_reader *reader, shtc_tree *node) {
    shtc_problem *problem = &reader->result->problem;
    int order = 0;
    SHTC_TRY(shtc_read_count(reader, node, INT_MIN, INT_MAX, &order));
    if (order < 2 || order > 2 * SHTC_MAX_REACH || order % 2)
        return shtc_refuse(reader->error, node, "there is no order %d; use 2, 4, 6 or 8", order);
    if (problem->system->is_fluid && order != 2)
        return shtc_refuse(reader->error, node, "%s has no order %d; use 2", problem->system->name,
                           order);
    SHTC_TRY(check_walled_axes(reader, order));
    problem->method.order = order;
    return shtc_record_value(reader, NULL, shtc_yaml_number(reader, order));
}

/* True if the file only spells out the default of a scheme that --set has replaced. */
static bool is_former_default(const shtc_tree *node, int time_order) {
    const shtc_tree *former = shtc_given(node->parent, "name")->replaced;
    const int name = former ? shtc_words_find(&schemes, former->text) : -1;
    return node->line > 0 && name >= 0 && time_order == default_time_order[name];
}

shtc_status shtc_read_time_order(shtc_reader *reader, shtc_tree *node) {
    shtc_method *method = &reader->result->problem.method;
    int order = 0;
    if (node->kind != SHTC_NO_VALUE)
        SHTC_TRY(shtc_read_count(reader, node, INT_MIN, INT_MAX, &order));
    if (node->kind == SHTC_NO_VALUE || is_former_default(node, order))
        order = default_time_order[method->name];
    if (method->name != SHTC_HTC && order != 2 && order != 4)
        return shtc_refuse(reader->error, node, "%s has no order %d in time; use 2 or 4",
                           schemes.word[method->name], order);
    if (order < 2 || order > 8)
        return shtc_refuse(reader->error, node, "htc has no order %d in time; use 2 to 8", order);
    method->time_order = order;
    return shtc_record_value(reader, NULL, shtc_yaml_number(reader, order));
}

shtc_status shtc_read_flux(shtc_reader *reader, shtc_tree *node) {
    static const shtc_words fluxes = {
        {[SHTC_CENTRAL_FLUX] = "central", [SHTC_ABGRALL_FLUX] = "abgrall"}};
    shtc_problem *problem = &reader->result->problem;
    int flux = problem->system->is_fluid ? SHTC_ABGRALL_FLUX : SHTC_CENTRAL_FLUX;
    if (node->kind != SHTC_NO_VALUE)
        SHTC_TRY(shtc_read_choice(reader, node, &fluxes, &flux));
    if (problem->method.name != SHTC_HTC)
        return flux == SHTC_CENTRAL_FLUX ? SHTC_OK : refuse_for_scheme(reader, node, "htc");
    if (flux == SHTC_ABGRALL_FLUX && problem->method.order != 2)
        return shtc_refuse(reader->error, node,
                           "the abgrall flux needs scheme.order 2; use that, or the central flux");
    if (flux == SHTC_ABGRALL_FLUX && shtc_domain_has(&problem->domain, SHTC_PML))
        return shtc_refuse(reader->error, node,
                           "the abgrall flux does not work with a pml; use the central flux");
    problem->method.flux = (shtc_flux)flux;
    return shtc_record_value(reader, NULL, fluxes.word[flux]);
}

shtc_status shtc_read_relaxation(shtc_reader *reader, shtc_tree *node) {
    shtc_method *method = &reader->result->problem.method;
    SHTC_TRY(shtc_read_switch(reader, node, &method->relaxation));
    if (method->name == SHTC_SIMM)
        return method->relaxation ? refuse_for_scheme(reader, node, "htc or fdtd") : SHTC_OK;
    return shtc_record_value(reader, NULL, method->relaxation ? "true" : "false");
}

shtc_status shtc_read_preconditioner(shtc_reader *reader, shtc_tree *node) {
    static const shtc_words names = {{[SHTC_AUTO_PRECONDITIONER] = "auto",
                                      [SHTC_BLOCK_PRECONDITIONER] = "block",
                                      [SHTC_FFT_PRECONDITIONER] = "fft",
                                      [SHTC_ASSEMBLED_OPERATOR] = "assembled"}};
    shtc_method *method = &reader->result->problem.method;
    int name = 0;
    SHTC_TRY(shtc_read_choice(reader, node, &names, &name));
    if (method->name != SHTC_SIMM)
        return name == SHTC_AUTO_PRECONDITIONER ? SHTC_OK : refuse_for_scheme(reader, node, "simm");
    method->preconditioner = (shtc_preconditioner)name;
    return shtc_record_value(reader, NULL, names.word[name]);
}

/* The default is not recorded, as in the cases of earlier releases. */
shtc_status shtc_read_dissipation(shtc_reader *reader, shtc_tree *node) {
    static const shtc_words kinds = {{"none", "shocks"}};
    int kind = 0;
    SHTC_TRY(shtc_read_choice(reader, node, &kinds, &kind));
    reader->result->problem.method.dissipates = kind;
    return kind ? shtc_record_value(reader, NULL, kinds.word[kind]) : SHTC_OK;
}

shtc_status shtc_read_end(shtc_reader *reader, shtc_tree *node) {
    double *end = &reader->result->end_time;
    SHTC_TRY(shtc_read_number(reader, node, end));
    if (*end < 0)
        return shtc_refuse(reader->error, node, "%s is negative; a run starts at time 0",
                           shtc_yaml_number(reader, *end));
    return shtc_record_value(reader, NULL, shtc_yaml_number(reader, *end));
}

shtc_status shtc_read_dt(shtc_reader *reader, shtc_tree *node) {
    double *dt = &reader->result->problem.method.dt;
    if (node->kind == SHTC_NO_VALUE)
        return SHTC_OK;
    SHTC_TRY(shtc_read_positive(reader, node, dt));
    if (reader->result->end_time / *dt > SHTC_MAX_STEPS)
        return shtc_refuse(reader->error, node,
                           "reaching time.end would take more than %g steps; use a larger step",
                           SHTC_MAX_STEPS);
    return shtc_record_value(reader, NULL, shtc_yaml_number(reader, *dt));
}

shtc_status shtc_read_cfl(shtc_reader *reader, shtc_tree *node) {
    shtc_method *method = &reader->result->problem.method;
    if (node->kind == SHTC_NO_VALUE && method->dt == 0)
        return shtc_refuse(reader->error, node->parent,
                           "the step is missing; give time.dt, or time.cfl such as 0.5");
    if (node->kind == SHTC_NO_VALUE)
        return SHTC_OK;
    SHTC_TRY(shtc_read_positive(reader, node, &method->cfl));
    if (method->cfl < 1 / SHTC_MAX_STEPS)
        return shtc_refuse(reader->error, node,
                           "%s is too small: a wave would take more than %g steps to cross a cell; "
                           "use a value such as 0.5",
                           shtc_yaml_number(reader, method->cfl), SHTC_MAX_STEPS);
    if (method->cfl > SHTC_MAX_CFL && method->dt == 0)
        return shtc_refuse(
            reader->error, node,
            "%s is too large: a wave would cross more than %g cells in a step, which "
            "no scheme can follow; use a value such as 0.5",
            shtc_yaml_number(reader, method->cfl), SHTC_MAX_CFL);
    return shtc_record_value(reader, NULL, shtc_yaml_number(reader, method->cfl));
}
