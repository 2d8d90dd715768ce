#include "run/summary.h"

#include <math.h>
#include <petscsys.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/file.h"
#include "run/kernels.h"
#include "run/memory.h"

/* What each rank measures. The phases come first. */
enum {
    TOTAL = SHTC_PHASE_COUNT,
    COMPUTE,
    HALO,
    REDUCING,
    IO,
    MESSAGES,
    MESSAGE_BYTES,
    REDUCTIONS,
    PEAK_MEMORY,
    FIGURE_COUNT
};

typedef struct {
    double least[FIGURE_COUNT], sum[FIGURE_COUNT], most[FIGURE_COUNT];
} spread;

static spread gather_figures(const shtc_simulation *simulation) {
    const shtc_meter *meter = &simulation->meter;
    const shtc_traffic *traffic = &meter->traffic;
    double own[FIGURE_COUNT] = {[TOTAL] = shtc_now() - meter->started,
                                [COMPUTE] = meter->seconds[SHTC_STEPPING_PHASE] -
                                            traffic->halo_seconds - traffic->reduction_seconds,
                                [HALO] = traffic->halo_seconds,
                                [REDUCING] = traffic->reduction_seconds,
                                [IO] = meter->seconds[SHTC_OUTPUT_PHASE] +
                                       meter->seconds[SHTC_CHECKPOINT_PHASE],
                                [MESSAGES] = (double)traffic->messages,
                                [MESSAGE_BYTES] = (double)traffic->message_bytes,
                                [REDUCTIONS] = (double)traffic->reductions,
                                [PEAK_MEMORY] = shtc_memory_peak()};
    memcpy(own, meter->seconds, sizeof meter->seconds);
    spread all = {0};
    MPI_Reduce(own, all.least, FIGURE_COUNT, MPI_DOUBLE, MPI_MIN, 0, simulation->comm);
    MPI_Reduce(own, all.sum, FIGURE_COUNT, MPI_DOUBLE, MPI_SUM, 0, simulation->comm);
    MPI_Reduce(own, all.most, FIGURE_COUNT, MPI_DOUBLE, MPI_MAX, 0, simulation->comm);
    return all;
}

static void add_null(shtc_json *json, const char *key) {
    shtc_json_number(json, key, NAN);
}

static void add_status(shtc_json *json, const shtc_simulation *simulation,
                       const char *stop_reason) {
    const char *status = stop_reason ? "stopped" : "running";
    if (simulation->stage == SHTC_FINISHED || simulation->stage == SHTC_FAILED)
        status = simulation->stage == SHTC_FINISHED ? "finished" : "failed";
    shtc_json_string(json, "status", status);
    if (stop_reason)
        shtc_json_string(json, "stop_reason", stop_reason);
    else
        add_null(json, "stop_reason");
    if (simulation->checkpoint_step >= 0)
        shtc_json_integer(json, "checkpoint_step", simulation->checkpoint_step);
    else
        add_null(json, "checkpoint_step");
    if (simulation->stage == SHTC_FAILED)
        shtc_json_string(json, "error", simulation->failure.message);
}

static void add_versions(shtc_json *json) {
    char text[MPI_MAX_LIBRARY_VERSION_STRING];
    int length;
    shtc_json_begin_object(json, "versions");
    shtc_json_string(json, "shtc", shtc_version());
    snprintf(text, sizeof text, "%d.%d.%d", PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR,
             PETSC_VERSION_SUBMINOR);
    shtc_json_string(json, "petsc", text);
    MPI_Get_library_version(text, &length);
    text[strcspn(text, ",\n")] = '\0';
    shtc_json_string(json, "mpi", text);
    shtc_json_string(json, "hdf5", SHTC_HDF5_VERSION);
    shtc_json_string(json, "compiler", SHTC_COMPILER);
    shtc_json_end_object(json);
}

static void add_by_axis(shtc_json *json, const char *key, int dimension, const int counts[3]) {
    shtc_json_begin_array(json, key);
    for (int axis = 0; axis < dimension; axis++)
        shtc_json_integer(json, NULL, counts[axis]);
    shtc_json_end_array(json);
}

static void add_absorption(shtc_json *json, const shtc_case_medium *medium) {
    shtc_json_begin_object(json, "absorption");
    shtc_json_begin_array(json, "relaxation_frequencies");
    for (int j = 0; j < medium->fit.count; j++)
        shtc_json_number(json, NULL, medium->speed_frequency * medium->fit.rates[j]);
    shtc_json_end_array(json);
    shtc_json_number(json, "fit_error", medium->fit.error);
    shtc_json_number(json, "speed_frequency", medium->speed_frequency);
    shtc_json_end_object(json);
}

void shtc_summary_add_problem(shtc_json *json, const shtc_case *the_case,
                              const shtc_partition *partition, bool compiled) {
    const shtc_domain *domain = &the_case->problem.domain;
    const int *ranks = partition->ranks;
    shtc_json_string(json, "kernels", shtc_kernels_of_energy(the_case, compiled));
    shtc_json_integer(json, "ranks", ranks[0] * ranks[1] * ranks[2]);
    add_by_axis(json, "partition", domain->dimension, ranks);
    add_by_axis(json, "cells", domain->dimension, domain->cells);
    if (the_case->medium.absorption)
        add_absorption(json, &the_case->medium);
}

static void add_solution(shtc_json *json, const shtc_simulation *simulation) {
    shtc_summary_add_problem(json, simulation->the_case, &simulation->state->grid->partition,
                             shtc_backend_is_compiled(simulation->state->backend));
    shtc_json_integer(json, "first_step", simulation->progress.step - simulation->meter.steps);
    shtc_json_integer(json, "steps", simulation->progress.step);
    shtc_json_number(json, "time", simulation->progress.time);
    const shtc_recorder *recorder = &simulation->recorder;
    shtc_json_begin_object(json, "largest_errors");
    for (int i = 0; i < recorder->row.count; i++)
        if (recorder->row.columns[i].is_error)
            shtc_json_number(json, recorder->row.columns[i].name,
                             recorder->output_state.largest[i]);
    shtc_json_end_object(json);
}

static void add_seconds(shtc_json *json, const spread *all, int ranks) {
    shtc_json_begin_object(json, "seconds");
    shtc_json_number(json, "total", all->most[TOTAL]);
    for (int phase = 0; phase < SHTC_PHASE_COUNT; phase++)
        shtc_json_number(json, shtc_phase_name(phase), all->most[phase]);
    shtc_json_end_object(json);

    static const char *const names[] = {"compute", "halo", "reductions", "io"};
    shtc_json_begin_object(json, "ranks_seconds");
    for (int figure = COMPUTE; figure <= IO; figure++) {
        shtc_json_begin_object(json, names[figure - COMPUTE]);
        shtc_json_number(json, "least", all->least[figure]);
        shtc_json_number(json, "mean", all->sum[figure] / ranks);
        shtc_json_number(json, "most", all->most[figure]);
        shtc_json_end_object(json);
    }
    shtc_json_end_object(json);
}

/* A job without a step has no rates: 0/0 is written as null. */
static void add_costs(shtc_json *json, const shtc_simulation *simulation, const spread *all) {
    const shtc_meter *meter = &simulation->meter;
    const double steps = (double)meter->steps;
    shtc_json_number(json, "peak_memory_bytes", all->most[PEAK_MEMORY]);
    shtc_json_number(json, "cell_steps_per_second",
                     steps * (double)simulation->progress.cells / all->most[SHTC_STEPPING_PHASE]);
    add_seconds(json, all, simulation->state->grid->team.size);
    shtc_json_begin_object(json, "per_step");
    shtc_json_number(json, "messages", all->most[MESSAGES] / steps);
    shtc_json_number(json, "message_bytes", all->most[MESSAGE_BYTES] / steps);
    shtc_json_number(json, "reductions", all->most[REDUCTIONS] / steps);
    shtc_json_number(json, "picard_iterations", (double)meter->picard_iterations / steps);
    shtc_json_number(json, "linear_iterations", (double)meter->linear_iterations / steps);
    shtc_json_end_object(json);
}

shtc_status shtc_summary_write(const shtc_simulation *simulation, const char *stop_reason,
                               shtc_error *error) {
    const spread all = gather_figures(simulation);
    shtc_status status = SHTC_OK;
    if (simulation->state->grid->team.rank == 0) {
        shtc_json json = {0};
        shtc_json_begin_object(&json, NULL);
        add_status(&json, simulation, stop_reason);
        add_versions(&json);
        add_solution(&json, simulation);
        add_costs(&json, simulation, &all);
        shtc_json_string(
            &json, "back_end",
            shtc_kernels_back_end(shtc_backend_is_compiled(simulation->state->backend)));
        shtc_json_end_object(&json);
        status = json.text.failed ? shtc_fail_memory(error)
                                  : shtc_file_replace(simulation->the_case->output.directory,
                                                      SHTC_SUMMARY_FILE, &json.text, error);
        shtc_text_free(&json.text);
    }
    return shtc_agree(simulation->comm, status, error);
}

/* The text after a member's colon, or "null". */
static const char *value_of(const char *json, const char *quoted_key) {
    const char *key = strstr(json, quoted_key);
    if (!key)
        return "null";
    const char *after = key + strlen(quoted_key);
    return after + strspn(after, ": \t\r\n");
}

/* The members in question come first, before any text of the user's. */
static shtc_recollection read_summary(const char *folder) {
    char json[1024] = "";
    FILE *file = fopen(shtc_path_format("%s/%s", folder, SHTC_SUMMARY_FILE).text, "re");
    if (file) {
        json[fread(json, 1, sizeof json - 1, file)] = '\0';
        fclose(file);
    }
    const char *step = value_of(json, "\"checkpoint_step\"");
    const bool finished = strncmp(value_of(json, "\"status\""), "\"finished\"", 10) == 0;
    return (shtc_recollection){.had_checkpoint = finished || strncmp(step, "null", 4) != 0,
                               .finished_step = finished ? strtoll(step, NULL, 10) : -1};
}

shtc_recollection shtc_summary_recall(MPI_Comm comm, const char *folder) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    shtc_recollection recollection = rank == 0 ? read_summary(folder) : (shtc_recollection){0};
    (void)MPI_Bcast(&recollection, sizeof recollection, MPI_BYTE, 0, comm);
    return recollection;
}
