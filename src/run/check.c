/* shtc check: what a run would need, without its grid. */
#include <math.h>

#include "io/json.h"
#include "io/snapshot.h"
#include "model/equations.h"
#include "run/environment.h"
#include "run/equations.h"
#include "run/input.h"
#include "run/kernels.h"
#include "run/listener.h"
#include "run/memory.h"
#include "run/resolution.h"
#include "run/summary.h"

static shtc_status check_dataset(const shtc_case *the_case, const char *key,
                                 shtc_dataset_source source, int component, int *count,
                                 shtc_error *error) {
    if (!source.file)
        return SHTC_OK;
    ++*count;
    const shtc_problem *problem = &the_case->problem;
    const bool on_vertices =
        problem->method.name == SHTC_SIMM && component >= problem->system->cell_count;
    return shtc_input_blame(the_case, key,
                            shtc_dataset_check(&source, &problem->domain,
                                               on_vertices ? SHTC_VERTICES : SHTC_CELLS, error),
                            error);
}

static shtc_status check_datasets(const shtc_case *the_case, int *count, shtc_error *error) {
    const shtc_system *system = the_case->problem.system;
    for (int m = 0; m < the_case->material_count; m++)
        SHTC_TRY(check_dataset(the_case, the_case->materials[m].key,
                               shtc_input_material_dataset(the_case, m), 0, count, error));
    for (int c = 0; c < system->component_count; c++)
        SHTC_TRY(check_dataset(the_case, the_case->initial[c].key,
                               shtc_input_component_dataset(the_case, c), c, count, error));
    for (int f = 0; f < system->field_count; f++)
        SHTC_TRY(check_dataset(the_case, the_case->initial_vectors[f].key,
                               shtc_input_vector_dataset(the_case, f), system->fields[f].first,
                               count, error));
    return SHTC_OK;
}

static bool has_potential(const shtc_case *the_case) {
    for (int f = 0; f < the_case->problem.system->field_count; f++)
        if (the_case->initial_vectors[f].has_potential)
            return true;
    return false;
}

/* The first step, or 0 where it depends on data that only a run reads or derives. */
static shtc_status forecast_step(const shtc_case *the_case, double *dt, shtc_error *error) {
    const shtc_method *method = &the_case->problem.method;
    *dt = method->cfl > 0 ? 0 : method->dt;
    int dataset_count = 0;
    SHTC_TRY(check_datasets(the_case, &dataset_count, error));
    if (dataset_count > 0)
        return *dt > 0 ? shtc_case_check_step(the_case, *dt, error) : SHTC_OK;
    const shtc_formula *initial[SHTC_MAX_COMPONENTS], *materials[SHTC_MAX_MATERIALS];
    for (int c = 0; c < SHTC_MAX_COMPONENTS; c++)
        initial[c] = the_case->initial[c].formula;
    for (int m = 0; m < SHTC_MAX_MATERIALS; m++)
        materials[m] = the_case->materials[m].formula;
    shtc_fault fault = {.component = -1};
    double found;
    const shtc_status status =
        shtc_forecast_step(&the_case->problem, initial, materials, &found, &fault, error);
    if (status == SHTC_OK) {
        *dt = found;
        return shtc_case_check_step(the_case, found, error);
    }
    /* The sample has zero in place of a field with a potential, where convexity may fail. */
    if (status == SHTC_BAD_INPUT && !fault.unstable_step && !fault.in_rates && !fault.in_energy &&
        fault.component < 0 && has_potential(the_case))
        return *dt > 0 ? shtc_case_check_step(the_case, *dt, error) : SHTC_OK;
    return shtc_input_blame_fault(the_case, &fault, status, error);
}

typedef struct {
    int ranks;
    bool compiled;
    shtc_forecast size;
    double dt, steps; /* NaN if unknown */
    double snapshots, snapshot_bytes;
    double checkpoints; /* on the disk at once */
    double monitor_bytes, disk_bytes;
} prediction;

static double table_bytes(const shtc_case *the_case, double steps) {
    const double number = 21; /* with all its digits and a comma */
    const int every = the_case->output.diagnostics_every;
    const int probe_columns = the_case->probe_count * 2 * the_case->problem.system->component_count;
    return 8 * number * (2 + steps / every) +
           (probe_columns > 0
                ? (probe_columns + 2) * number * (2 + steps / the_case->output.probes_every)
                : 0);
}

static void predict_course(const shtc_case *the_case, double dt, prediction *run) {
    const shtc_problem *problem = &the_case->problem;
    const shtc_schedule schedule = shtc_input_schedule(the_case);
    const shtc_schedule_totals totals = shtc_schedule_count(&schedule, dt > 0 ? dt : INFINITY);
    run->dt = dt > 0 ? dt : NAN;
    run->steps = dt > 0 ? totals.steps : NAN;
    run->snapshots = totals.snapshots;

    run->snapshot_bytes =
        (double)shtc_snapshot_bytes(&the_case->output.selection, &problem->domain, problem->system,
                                    problem->method.name == SHTC_SIMM);
    const shtc_monitor_bytes monitors = shtc_monitors_forecast(the_case, &run->size.partition);
    run->size.record_bytes += monitors.record;
    run->monitor_bytes = (double)monitors.file;
    run->checkpoints = 1.0 + the_case->checkpoint.keep; /* pruned after writing */
    run->disk_bytes = run->snapshots * run->snapshot_bytes +
                      run->checkpoints * (double)run->size.record_bytes +
                      table_bytes(the_case, totals.steps) + run->monitor_bytes;
}

static void describe_grid(const shtc_case *the_case, const prediction *run, shtc_text *text) {
    const shtc_domain *domain = &the_case->problem.domain;
    const int d = domain->dimension;
    const shtc_box largest = shtc_partition_box(&run->size.partition, domain, SHTC_CELLS, 0);
    shtc_text_append(text, "case         %s\n", shtc_input_title(the_case).text);
    shtc_text_append(text, "kernels      %s\n", shtc_kernels_of_energy(the_case, run->compiled));
    shtc_text_append(text, "cells        %lld (%s)\n", (long long)shtc_domain_cell_count(domain),
                     shtc_phrase_extent(d, domain->cells).text);
    shtc_text_append(text, "partition    %d rank%s (%s), each with up to %s cells\n", run->ranks,
                     run->ranks == 1 ? "" : "s",
                     shtc_phrase_extent(d, run->size.partition.ranks).text,
                     shtc_phrase_extent(d, largest.size).text);
    const double memory = shtc_memory_predict(&run->size);
    shtc_text_append(text, "memory       %s per rank, %s in all\n", shtc_phrase_bytes(memory).text,
                     shtc_phrase_bytes(memory * run->ranks).text);
}

static shtc_text describe(const shtc_case *the_case, const prediction *run) {
    shtc_text text = {0};
    describe_grid(the_case, run, &text);
    if (isnan(run->dt))
        shtc_text_append(&text, "steps        set by time.cfl from the data");
    else
        shtc_text_append(&text, "steps        %s%.0f of size %.6g",
                         the_case->problem.method.cfl > 0 ? "about " : "", run->steps, run->dt);
    shtc_text_append(&text, ", to time %.6g\n", the_case->end_time);
    shtc_text_append(&text, "snapshots    %.0f of %s\n", run->snapshots,
                     shtc_phrase_bytes(run->snapshot_bytes).text);
    if (the_case->monitor_count > 0)
        shtc_text_append(&text, "monitors     %d, with %s of files\n", the_case->monitor_count,
                         shtc_phrase_bytes(run->monitor_bytes).text);
    shtc_text_append(&text, "checkpoints  up to %.0f of %s\n", run->checkpoints,
                     shtc_phrase_bytes((double)run->size.record_bytes).text);
    shtc_text_append(&text, "disk         %s in %s\n", shtc_phrase_bytes(run->disk_bytes).text,
                     the_case->output.directory);
    if (!the_case->problem.system->is_fluid) {
        shtc_text_append(&text, "equations\n");
        shtc_equations_describe(the_case->problem.system, &text);
    }
    if (the_case->medium.report)
        shtc_text_append(&text, "medium\n%s", the_case->medium.report);
    return text;
}

static shtc_text describe_as_json(const shtc_case *the_case, const prediction *run) {
    shtc_json json = {0};
    shtc_json_begin_object(&json, NULL);
    shtc_summary_add_problem(&json, the_case, &run->size.partition, run->compiled);
    shtc_json_number(&json, "dt", run->dt);
    shtc_json_number(&json, "end_time", the_case->end_time);
    shtc_json_number(&json, "steps", run->steps);
    shtc_json_number(&json, "peak_memory_bytes", shtc_memory_predict(&run->size));
    shtc_json_number(&json, "snapshots", run->snapshots);
    shtc_json_number(&json, "snapshot_bytes", run->snapshot_bytes);
    shtc_json_integer(&json, "checkpoint_bytes", run->size.record_bytes);
    shtc_json_number(&json, "disk_bytes", round(run->disk_bytes));
    shtc_json_string(&json, "directory", the_case->output.directory);
    shtc_json_string(&json, "back_end", shtc_kernels_back_end(run->compiled));
    if (!the_case->problem.system->is_fluid)
        shtc_equations_add(&json, the_case->problem.system);
    shtc_json_number(&json, "monitor_bytes", run->monitor_bytes);
    shtc_json_end_object(&json);
    return json.text;
}

/* These are not errors, since the run may be meant for another build and machine. */
static void warn_of_limits(const shtc_case *the_case, const shtc_forecast *forecast,
                           shtc_listener listener) {
    shtc_error why;
    if (shtc_forecast_check_indices(&the_case->problem, &forecast->partition, &why) != SHTC_OK)
        shtc_tell(listener, SHTC_WARNING, "%s", why.message);
    const double limit = shtc_memory_limit();
    if ((double)forecast->bytes_per_rank > limit)
        shtc_tell(
            listener, SHTC_WARNING,
            "a single rank needs more memory than the %s of this machine; try a larger --ranks",
            shtc_phrase_bytes(limit).text);
}

static void warn_of_resolution(const shtc_case *the_case, double dt, shtc_listener listener) {
    (void)shtc_resolution_warn_of_materials(the_case, listener);
    (void)shtc_resolution_warn_of_initial_data(the_case, listener);
    shtc_resolution_warn_of_sources(the_case, 0, dt, &(shtc_source_warnings){0}, listener);
}

static shtc_status check_case(MPI_Comm comm, const shtc_case *the_case, int ranks,
                              shtc_format format, shtc_listener listener, shtc_error *error) {
    prediction run = {.ranks = ranks};
    SHTC_TRY(shtc_input_blame(the_case, "grid.cells",
                              shtc_memory_forecast(the_case, ranks, &run.size, error), error));
    double dt;
    SHTC_TRY(shtc_agree(comm, forecast_step(the_case, &dt, error), error));
    predict_course(the_case, dt, &run);
    run.compiled = shtc_kernels_prepare(comm, the_case, run.steps, ranks, listener);
    shtc_text text =
        format == SHTC_AS_JSON ? describe_as_json(the_case, &run) : describe(the_case, &run);
    SHTC_TRY(shtc_tell_text(listener, SHTC_REPORT, &text, error));
    warn_of_limits(the_case, &run.size, listener);
    if (listener.receive)
        warn_of_resolution(the_case, dt, listener);
    return SHTC_OK;
}

shtc_status shtc_check(MPI_Comm comm, const shtc_options *options, int ranks, shtc_format format,
                       shtc_error *error) {
    shtc_options own;
    SHTC_TRY(shtc_environment_require(error));
    SHTC_TRY(shtc_input_options(options, &own, error));
    own.listener = shtc_listener_on(comm, own.listener);
    if (ranks < 1)
        return shtc_fail(error, SHTC_BAD_INPUT, "the number of ranks must be positive");
    shtc_case *the_case = NULL;
    SHTC_TRY(shtc_input_case(comm, &own, &the_case, error));
    const shtc_status status = check_case(comm, the_case, ranks, format, own.listener, error);
    shtc_case_destroy(the_case);
    return status;
}
