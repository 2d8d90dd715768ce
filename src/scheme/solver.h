/* Advances a state in time with any scheme. Calls that take a solver and an error are
 * collective, and fail on all ranks alike.
 *
 * A new run:  create, fill q and materials of the state, start, step...
 * A restart:  create, fill every record, refresh, step...
 * The materials do not change after that. */
#ifndef SHTC_SCHEME_SOLVER_H
#define SHTC_SCHEME_SOLVER_H

#include "scheme/method.h"
#include "scheme/state.h"

/* The pointers are borrowed for the life of the solver. */
typedef struct {
    const shtc_system *system;
    const shtc_energy *energy;
    shtc_domain domain;
    shtc_method method;
    const shtc_formula *sources[SHTC_MAX_COMPONENTS]; /* NULL where there is none */
    shtc_set excited; /* those whose initial data may not be zero; a refresh finds any others */
} shtc_problem;

typedef struct shtc_solver shtc_solver;

/* PETSc must be running. Materials that are coordinates are filled here. */
shtc_status shtc_solver_create(MPI_Comm comm, const shtc_problem *problem, shtc_solver **solver,
                               shtc_error *error);
void shtc_solver_destroy(shtc_solver *solver);

/* Loads machine code for the sweeps, as shtc_backend_compile does. It changes no result. */
shtc_status shtc_solver_compile(shtc_solver *solver, shtc_error *why);

shtc_state *shtc_solver_state(shtc_solver *solver);

/* What makes a state unusable, for the caller to find the line of the case. */
typedef struct {
    bool unstable_step; /* time.dt or time.cfl */
    bool in_rates;      /* the local terms of the system */
    bool in_energy;     /* its permittivity */
    bool in_source;     /* with none of these, it is in the data */
    int component;      /* that is not finite, or -1 if the energy is not convex */
} shtc_fault;

/* Checks the initial data, the sources and the step, and records the initial energy. Fails with
 * SHTC_BAD_INPUT. */
shtc_status shtc_solver_start(shtc_solver *solver, shtc_fault *fault, shtc_error *error);

/* After fields were written from outside: checks them and renews what derives from them. */
shtc_status shtc_solver_refresh(shtc_solver *solver, shtc_fault *fault, shtc_error *error);

typedef struct {
    double dt;
    bool landed; /* the time now equals the limit */
    int picard_iterations, linear_iterations;
    char warning[512]; /* empty, or what the user should know, such as a retry at a smaller size */
} shtc_step_report;

/* One step, shortened so as not to pass the time `limit`. After SHTC_SOLUTION_FAILED, whose message
 * has step, time, position and field, the state must not be saved or stepped. */
shtc_status shtc_solver_step(shtc_solver *solver, double limit, shtc_step_report *report,
                             shtc_error *error);

/* To sample, one may read the state and the duals of shtc_yee_joined. To examine, one may also use
 * the scratch, save the records or change the state. */
typedef enum { SHTC_TO_SAMPLE, SHTC_TO_EXAMINE } shtc_purpose;

/* Call it between a step and any use of the state but its step and time. It changes no later
 * result. It can fail as a step does. */
shtc_status shtc_solver_complete(shtc_solver *solver, shtc_purpose purpose, shtc_error *error);

/* The size of the next step if nothing shortens it. */
double shtc_solver_step_size(const shtc_solver *solver);

/* Bounds the frequencies of the waves that an explicit scheme carries now, in cycles. */
double shtc_solver_highest_frequency(const shtc_solver *solver);

/* Everything that affects later steps, besides the state's `step`: a field or a number, under a
 * name that is part of the checkpoint format. The fields are q, the materials, and the scheme's
 * own memory. Numbers are the same on every rank. */
typedef struct {
    char name[32];
    const shtc_field *field;
    double *number;
    bool optional; /* the solver can derive it, so a checkpoint may lack it */
} shtc_record;

/* Owned by the solver. The list depends on the problem alone, not on the ranks or the step. */
const shtc_record *shtc_solver_records(const shtc_solver *solver, int *count);

#endif
