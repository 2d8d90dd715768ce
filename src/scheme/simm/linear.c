#include "scheme/simm/linear.h"

#include <float.h>

#include "grid/petsc.h"
#include "scheme/simm/vectors.h"

enum { CG_WORK_VECTORS = 3, BCGS_WORK_VECTORS = 6, MOST_ITERATIONS = 2000 };

/* The point-block preconditioner needs iterations in proportion to the Courant number. From here
 * on, the few but dearer iterations with the FFT take less time. */
static const double SPECTRAL_COURANT = 4;

/* CG ends with the preconditioned residual at hand. Adding it to the solution is a Richardson step
 * for free, which shrinks the error by the square of the Courant number. */
static const double POLISH_COURANT = 0.5;

static bool is_symmetric(const shtc_linear *linear) {
    return linear->schur.dynamics->absorber.axis_count == 0;
}

shtc_status shtc_linear_declare(shtc_linear *linear, const shtc_dynamics *dynamics,
                                shtc_inventory *inventory, shtc_error *error) {
    const shtc_state *state = &dynamics->state;
    const int unknowns = state->block[SHTC_VERTICES]->size;
    linear->schur.dynamics = dynamics;
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        shtc_inventory_field(inventory, &linear->schur.hessian[place], place, SHTC_PLAIN,
                             state->block[place]->hessian_count);
    shtc_inventory_field(inventory, &linear->rhs, SHTC_VERTICES, SHTC_PLAIN, unknowns);
    shtc_inventory_field(inventory, &linear->solution, SHTC_VERTICES, SHTC_PLAIN, unknowns);
    inventory->other_components +=
        unknowns * (is_symmetric(linear) ? CG_WORK_VECTORS : BCGS_WORK_VECTORS);
    const shtc_preconditioner choice = dynamics->method.preconditioner;
    if (choice == SHTC_ASSEMBLED_OPERATOR)
        inventory->other_components += shtc_assembly_components(state);
    if (choice == SHTC_FFT_PRECONDITIONER)
        inventory->other_components += 2 * unknowns;
    if (choice == SHTC_FFT_PRECONDITIONER && !shtc_transform_is_available())
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "scheme.preconditioner: fft needs a build with FFTW; use auto or block");
    return SHTC_OK;
}

typedef void (*field_map)(const shtc_linear *linear, const shtc_field *in, const shtc_field *out);

static PetscErrorCode map_vec(const shtc_linear *linear, field_map map, Vec in, Vec out) {
    const PetscScalar *from = NULL;
    PetscScalar *to = NULL;
    PetscCall(VecGetArrayRead(in, &from));
    PetscCall(VecGetArrayWrite(out, &to));
    shtc_field source = linear->rhs, target = linear->rhs;
    source.data = (double *)from;
    target.data = to;
    map(linear, &source, &target);
    PetscCall(VecRestoreArrayRead(in, &from));
    return VecRestoreArrayWrite(out, &to);
}

static void multiply_field(const shtc_linear *linear, const shtc_field *x, const shtc_field *y) {
    shtc_schur_apply(&linear->schur, x, y);
}

static void precondition_field(const shtc_linear *linear, const shtc_field *r,
                               const shtc_field *z) {
    if (linear->use_spectral)
        shtc_spectral_apply(linear->spectral, r, z);
    else
        shtc_schur_precondition(&linear->schur, r, z);
}

static PetscErrorCode multiply(Mat matrix, Vec x, Vec y) {
    shtc_linear *linear = NULL;
    PetscCall(MatShellGetContext(matrix, &linear));
    return map_vec(linear, multiply_field, x, y);
}

static PetscErrorCode precondition(PC pc, Vec r, Vec z) {
    shtc_linear *linear = NULL;
    PetscCall(PCShellGetContext(pc, &linear));
    linear->preconditioned = z;
    return map_vec(linear, precondition_field, r, z);
}

/* The KSP's work vectors must be of our kind. */
static PetscErrorCode create_vecs(Mat matrix, Vec *right, Vec *left) {
    shtc_linear *linear = NULL;
    PetscCall(MatShellGetContext(matrix, &linear));
    if (right)
        PetscCall(VecDuplicate(linear->x, right));
    return left ? VecDuplicate(linear->b, left) : 0;
}

static PetscErrorCode create_matrix_free(shtc_linear *linear, PC pc) {
    PetscInt size = 0;
    PetscCall(shtc_vec_wrap(&linear->rhs, &linear->b));
    PetscCall(shtc_vec_wrap(&linear->solution, &linear->x));
    PetscCall(VecGetLocalSize(linear->b, &size));
    PetscCall(MatCreateShell(linear->rhs.grid->team.comm, size, size, PETSC_DETERMINE,
                             PETSC_DETERMINE, linear, &linear->matrix));
    PetscCall(MatShellSetOperation(linear->matrix, MATOP_MULT, (void (*)(void))multiply));
    PetscCall(MatShellSetOperation(linear->matrix, MATOP_CREATE_VECS, (void (*)(void))create_vecs));
    PetscCall(PCShellSetContext(pc, linear));
    PetscCall(PCShellSetName(pc, "point-block Hessian, or mean coefficients by FFT"));
    return PCShellSetApply(pc, precondition);
}

static PetscErrorCode has_option(const char *name, bool *given) {
    PetscBool found = PETSC_FALSE;
    PetscCall(PetscOptionsHasName(NULL, NULL, name, &found));
    *given = found;
    return 0;
}

static PetscErrorCode read_options(shtc_linear *linear, PC *pc) {
    const bool assemble = linear->schur.dynamics->method.preconditioner == SHTC_ASSEMBLED_OPERATOR;
    PetscCall(KSPCreate(linear->rhs.grid->team.comm, &linear->ksp));
    PetscCall(KSPSetType(linear->ksp, is_symmetric(linear) ? KSPCG : KSPBCGS));
    PetscCall(KSPSetTolerances(linear->ksp, 1e-2, 0, 1e5, MOST_ITERATIONS));
    PetscCall(KSPGetPC(linear->ksp, pc));
    PetscCall(PCSetType(*pc, assemble ? PCGAMG : PCSHELL));
    PetscCall(KSPSetFromOptions(linear->ksp));
    /* A hierarchy kept from earlier steps would be state that no checkpoint holds. */
    PetscCall(PCGAMGSetReuseInterpolation(*pc, PETSC_FALSE));
    PetscCall(has_option("-ksp_rtol", &linear->fixed_tolerance));

    /* The natural norm is the residual's energy norm, and costs CG no reduction of its own. */
    bool norm_given = false;
    PetscBool is_cg = PETSC_FALSE, is_shell = PETSC_FALSE, is_none = PETSC_FALSE;
    PetscCall(has_option("-ksp_norm_type", &norm_given));
    PetscCall(PetscObjectTypeCompare((PetscObject)linear->ksp, KSPCG, &is_cg));
    if (is_cg && !norm_given)
        PetscCall(KSPSetNormType(linear->ksp, KSP_NORM_NATURAL));
    PetscCall(PetscObjectTypeCompare((PetscObject)*pc, PCSHELL, &is_shell));
    PetscCall(PetscObjectTypeCompare((PetscObject)*pc, PCNONE, &is_none));
    linear->assembled = !is_shell && !is_none;
    linear->is_plain_cg = is_cg && !norm_given && !linear->fixed_tolerance && is_shell;
    return 0;
}

static PetscErrorCode create_solver(shtc_linear *linear) {
    PC pc = NULL;
    PetscCall(read_options(linear, &pc));
    if (linear->assembled) {
        PetscCall(shtc_assembly_create(&linear->assembly, &linear->schur, &linear->matrix));
        PetscCall(MatCreateVecs(linear->matrix, &linear->x, &linear->b));
    } else {
        PetscCall(create_matrix_free(linear, pc));
    }
    PetscCall(KSPSetOperators(linear->ksp, linear->matrix, linear->matrix));
    return linear->assembled ? 0 : KSPSetUp(linear->ksp);
}

shtc_status shtc_linear_create(shtc_linear *linear, shtc_error *error) {
    const shtc_grid *grid = linear->rhs.grid;
    SHTC_TRY(shtc_grid_check_indices(&grid->domain, &grid->partition, grid->layout.halo[0],
                                     linear->rhs.components, error));
    const shtc_status status = shtc_petsc_status(create_solver(linear), SHTC_BAD_INPUT,
                                                 "setting up the linear solver", error);
    return shtc_agree(grid->team.comm, status, error);
}

void shtc_linear_destroy(shtc_linear *linear) {
    (void)KSPDestroy(&linear->ksp);
    (void)MatDestroy(&linear->matrix);
    (void)VecDestroy(&linear->b);
    (void)VecDestroy(&linear->x);
    shtc_assembly_destroy(&linear->assembly);
    shtc_spectral_destroy(linear->spectral);
}

shtc_status shtc_linear_prepare(shtc_linear *linear, double dt, double courant, double wave_courant,
                                shtc_error *error) {
    const shtc_preconditioner choice = linear->schur.dynamics->method.preconditioner;
    const bool pays = wave_courant >= SPECTRAL_COURANT && is_symmetric(linear);
    linear->schur.dt = dt;
    linear->stale = true;
    linear->use_spectral =
        !linear->assembled && shtc_transform_is_available() &&
        (choice == SHTC_FFT_PRECONDITIONER || (choice == SHTC_AUTO_PRECONDITIONER && pays));
    const bool polishes = linear->is_plain_cg && !linear->use_spectral && courant < POLISH_COURANT;
    linear->polish_gain = polishes ? fmax(courant * courant, DBL_EPSILON) : 1;
    if (linear->use_spectral && !linear->spectral)
        return shtc_spectral_create(&linear->schur, &linear->spectral, error);
    return SHTC_OK;
}

static PetscErrorCode solve_assembled(shtc_linear *linear) {
    PetscCall(shtc_assembly_to_vec(&linear->rhs, linear->b));
    if (linear->stale)
        PetscCall(
            shtc_assembly_fill(&linear->assembly, &linear->solution, &linear->rhs, linear->matrix));
    PetscCall(KSPSolve(linear->ksp, linear->b, linear->x));
    return shtc_assembly_from_vec(linear->x, &linear->solution);
}

static PetscErrorCode solve_matrix_free(shtc_linear *linear) {
    PetscScalar *written = NULL; /* tells PETSc that the norms it has cached are out of date */
    PetscCall(VecGetArray(linear->b, &written));
    PetscCall(VecRestoreArray(linear->b, &written));
    if (linear->stale && linear->use_spectral)
        shtc_spectral_update(linear->spectral);
    PetscCall(KSPSolve(linear->ksp, linear->b, linear->x));
    return linear->polish_gain < 1 ? VecAXPY(linear->x, 1, linear->preconditioned) : 0;
}

static PetscErrorCode solve(shtc_linear *linear, double tolerance, PetscInt *iterations,
                            KSPConvergedReason *reason) {
    if (!linear->fixed_tolerance) {
        PetscReal absolute = 0, divergence = 0;
        PetscInt most = 0;
        PetscCall(KSPGetTolerances(linear->ksp, NULL, &absolute, &divergence, &most));
        PetscCall(KSPSetTolerances(linear->ksp, fmin(tolerance / linear->polish_gain, 0.5),
                                   absolute, divergence, most));
    }
    PetscCall((linear->assembled ? solve_assembled : solve_matrix_free)(linear));
    linear->stale = false;
    PetscCall(KSPGetIterationNumber(linear->ksp, iterations));
    return KSPGetConvergedReason(linear->ksp, reason);
}

shtc_status shtc_linear_solve(shtc_linear *linear, double tolerance, int *iterations,
                              shtc_error *error) {
    PetscInt count = 0;
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    SHTC_TRY(shtc_petsc_status(solve(linear, tolerance, &count, &reason), SHTC_INTERNAL_ERROR,
                               "the linear solver", error));
    *iterations += (int)count;
    if (reason < 0 && reason != KSP_DIVERGED_ITS)
        return shtc_fail(error, SHTC_SOLUTION_FAILED, "the linear solver broke down (%s)",
                         KSPConvergedReasons[reason]);
    return SHTC_OK;
}
