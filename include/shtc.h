/* libshtc: structure-preserving simulations of nonlinear wave systems.
 *
 * A collective call is made by every rank of the communicator with the same arguments, and gives
 * them all the same status and message. The library handles no signal. It neither prints nor exits,
 * unless a failed write or halo message has left ranks stuck. Call it from one thread. */
#ifndef SHTC_H
#define SHTC_H

#include <mpi.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "shtc_status.h"

#ifdef __cplusplus
extern "C" {
#endif

#define SHTC_API __attribute__((visibility("default")))

/* Such as "1.0.0". */
SHTC_API const char *shtc_version(void);

/* MPI_COMM_WORLD, for languages that cannot read mpi.h. */
SHTC_API MPI_Comm shtc_world(void);

/* Collective. Starts MPI, and PETSc on `comm`, unless they are running. Simulations may then use
 * `comm` or any part of it. `petsc_options` is NULL or a list of words that ends in NULL. */
SHTC_API shtc_status shtc_initialize(MPI_Comm comm, const char *const *petsc_options,
                                     shtc_error *error);

/* Collective. Ends what shtc_initialize started, and nothing else.
 *
 * In these two calls PETSc can fail on one rank and leave the others waiting, as over a file named
 * in its options. After a failure, end the program with MPI_Abort if there are several ranks. */
SHTC_API shtc_status shtc_finalize(shtc_error *error);

typedef enum { SHTC_REPORT, SHTC_WARNING } shtc_message_kind;

/* Receives text for the user, on rank 0 only, without a final newline. NULL discards it. */
typedef struct {
    void (*receive)(shtc_message_kind kind, const char *text, void *context);
    void *context;
} shtc_listener;

/* What to do with the results that the output folder may already hold. */
typedef enum {
    SHTC_START_NEW,       /* refuse to replace them */
    SHTC_START_OVERWRITE, /* remove them */
    SHTC_START_RESUME     /* continue from the newest intact checkpoint, if there ever was one */
} shtc_start;

/* Start from {.size = sizeof(shtc_options)}: zero is the default of every other member. Later
 * versions add members at the end. Only the listener's context is used after the call. */
typedef struct {
    size_t size;
    const char *case_path;
    const char *case_text;        /* YAML to use instead; `case_path` then only gives it a name */
    const char *const *overrides; /* "grid.cells=[64, 64]" and the like, ending in NULL */
    const char *directory;        /* instead of the case's output.directory */
    shtc_start start;
    const char *from; /* a checkpoint to branch from, instead of the initial data */
    double wall_time; /* stop with a checkpoint before so many seconds have passed; 0: never */
    shtc_listener listener;
} shtc_options;

typedef struct shtc_simulation shtc_simulation;

/* Collective. Checks the case, sets the initial state and takes the output folder. The first
 * snapshot waits for the first step, so that it shows what shtc_simulation_set put there. */
SHTC_API shtc_status shtc_simulation_create(MPI_Comm comm, const shtc_options *options,
                                            shtc_simulation **simulation, shtc_error *error);

/* Collective. Writes no checkpoint. Accepts NULL. */
SHTC_API void shtc_simulation_destroy(shtc_simulation *simulation);

/* Collective. One step, with the output and checkpoint that are due; at the end time, nothing.
 * After SHTC_STOPPED the simulation can go on. After a failed step or write it cannot. */
SHTC_API shtc_status shtc_simulation_step(shtc_simulation *simulation, shtc_error *error);

/* Collective. Steps until the end time, a stop or a failure. */
SHTC_API shtc_status shtc_simulation_run(shtc_simulation *simulation, shtc_error *error);

/* Collective. Writes a checkpoint now. */
SHTC_API shtc_status shtc_simulation_checkpoint(shtc_simulation *simulation, shtc_error *error);

typedef enum { SHTC_REQUEST_CHECKPOINT, SHTC_REQUEST_STOP } shtc_request;

/* One rank is enough. All ranks act on it at the end of a step, within a fraction of a second if
 * steps are shorter than that. A stop comes with a checkpoint. */
SHTC_API void shtc_simulation_request(shtc_simulation *simulation, shtc_request request);

/* Called on every rank after each step and its output, and before its checkpoint. It may make any
 * call but step, run and destroy. */
typedef void shtc_callback(shtc_simulation *simulation, void *context);

/* Collective. Callbacks run in the order in which they were added. */
SHTC_API shtc_status shtc_simulation_add_callback(shtc_simulation *simulation,
                                                  shtc_callback *callback, void *context,
                                                  shtc_error *error);

/* Later versions add members at the end. */
typedef struct {
    int64_t step, cells;
    double time, end_time;
    double energy_error; /* in the latest row of diagnostics.csv */
    bool finished;
    const char *case_text; /* the case as it runs, as in case.yaml */
} shtc_progress;

/* Owned by the simulation, which keeps it current. Does not communicate. */
SHTC_API const shtc_progress *shtc_simulation_progress(const shtc_simulation *simulation);

/* Collective. Measures a column of diagnostics.csv, such as "energy", on the present state. */
SHTC_API shtc_status shtc_simulation_diagnostic(shtc_simulation *simulation, const char *name,
                                                double *value, shtc_error *error);

/* This rank's points of one component, by axis x, y, z. Local point i has the global index
 * start + i and the coordinate origin + i * spacing. Values are stored with x varying fastest. */
typedef struct {
    int start[3], size[3];
    double origin[3], spacing[3];
} shtc_patch;

/* `component` belongs to the state ("D3") or its duals ("E3"), or is "energy_density". Does not
 * communicate. */
SHTC_API shtc_status shtc_simulation_patch(const shtc_simulation *simulation, const char *component,
                                           shtc_patch *patch, shtc_error *error);

/* Collective. Copy the values of the patch out and in. Only the state can be set; the next call
 * that uses it checks it. Before the first step, that renews the initial energy too. */
SHTC_API shtc_status shtc_simulation_get(shtc_simulation *simulation, const char *component,
                                         double *values, shtc_error *error);
SHTC_API shtc_status shtc_simulation_set(shtc_simulation *simulation, const char *component,
                                         const double *values, shtc_error *error);

/* The other commands of the shtc program. They report to the listener. */

typedef enum { SHTC_AS_TEXT, SHTC_AS_JSON } shtc_format;

/* Collective. Validates a case, and predicts partition, memory, steps and disk for `ranks`. */
SHTC_API shtc_status shtc_check(MPI_Comm comm, const shtc_options *options, int ranks,
                                shtc_format format, shtc_error *error);

/* Collective. What a snapshot or checkpoint holds. SHTC_FILE_ERROR if it is not intact. */
SHTC_API shtc_status shtc_info(MPI_Comm comm, const char *path, shtc_listener listener,
                               shtc_error *error);

/* Collective. `largest` is the maximum norm of the difference of two snapshots, or NaN. */
SHTC_API shtc_status shtc_compare(MPI_Comm comm, const char *first, const char *second,
                                  shtc_listener listener, double *largest, shtc_error *error);

/* The case as it would run, and its materials, initial data and sources at the points of a
 * picture of its output.box and output.plane, as JSON. Needs no MPI. */
SHTC_API shtc_status shtc_sketch(const shtc_options *options, shtc_error *error);

/* `topic` is "systems", "energies", "keys" or "functions", or NULL for all. Needs no MPI. */
SHTC_API shtc_status shtc_list(const char *topic, shtc_listener listener, shtc_error *error);

/* Seconds from [D-]HH:MM:SS. */
SHTC_API shtc_status shtc_parse_duration(const char *text, double *seconds, shtc_error *error);

#ifdef __cplusplus
}
#endif

#endif
