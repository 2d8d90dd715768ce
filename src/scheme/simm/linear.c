#include "scheme/simm/linear.h"

#include "grid/petsc.h"

enum { CG_WORK_VECTORS = 3, BCGS_WORK_VECTORS = 6, MOST_ITERATIONS = 2000 };

/* The point-block preconditioner needs iterations in proportion to the Courant number. From here
 * on, the few but dearer iterations with the FFT take less time. */
static const double SPECTRAL_COURANT = 4;

static const shtc_dynamics *dynamics_of(const shtc_linear *linear) {
    return linear->schur.halves->dynamics;
}

static bool is_symmetric(const shtc_linear *linear) {
    return dynamics_of(linear)->absorber.axis_count == 0;
}

/* With the block preconditioner CG takes many cheap iterations, and its inner products count. This
 * variant takes them together, for two more vectors and one more product with the matrix. */
static bool merges_reductions(const shtc_linear *linear) {
    return is_symmetric(linear) &&
           dynamics_of(linear)->method.preconditioner == SHTC_BLOCK_PRECONDITIONER;
}

static PetscErrorCode use_krylov_method(const shtc_linear *linear) {
    PetscCall(KSPSetType(linear->ksp, is_symmetric(linear) ? KSPCG : KSPBCGS));
    return KSPCGUseSingleReduction(linear->ksp,
                                   merges_reductions(linear) ? PETSC_TRUE : PETSC_FALSE);
}

/* Transforms and the assembled matrix know only vertices. */
static bool is_on_vertices(const shtc_linear *linear) {
    const shtc_set unknowns = linear->schur.unknowns;
    return unknowns && !(unknowns & shtc_state_block_set(&dynamics_of(linear)->state, SHTC_CELLS));
}

static shtc_status refuse_preconditioner(shtc_error *error) {
    return shtc_fail(error, SHTC_BAD_INPUT,
                     "scheme.preconditioner: this one needs the fields that the first field's rate "
                     "uses, and all others of their half, to live on vertices; use auto or block");
}

shtc_status shtc_linear_declare(shtc_linear *linear, const shtc_halves *halves,
                                shtc_inventory *inventory, shtc_error *error) {
    shtc_schur_declare(&linear->schur, halves, inventory);
    const int unknowns = shtc_set_size(linear->schur.unknowns);
    shtc_inventory_field(inventory, &linear->rhs, "right-hand side", SHTC_VERTICES, SHTC_PLAIN,
                         unknowns);
    shtc_inventory_field(inventory, &linear->solution, "correction", SHTC_VERTICES, SHTC_PLAIN,
                         unknowns);
    inventory->other_components +=
        unknowns * (is_symmetric(linear) ? CG_WORK_VECTORS + 2 * merges_reductions(linear)
                                         : BCGS_WORK_VECTORS);
    shtc_spectrum_declare(&linear->spectrum, inventory);
    shtc_spectral_declare(&linear->spectral, &linear->schur);
    const shtc_preconditioner choice = halves->dynamics->method.preconditioner;
    if (choice == SHTC_ASSEMBLED_OPERATOR)
        inventory->other_components += shtc_assembly_components(&linear->schur);
    if (choice == SHTC_FFT_PRECONDITIONER)
        inventory->other_components += 2 * unknowns;
    if (choice == SHTC_FFT_PRECONDITIONER && !shtc_transform_is_available())
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "scheme.preconditioner: fft needs a build with FFTW; use auto or block");
    const bool needs_vertices =
        choice == SHTC_ASSEMBLED_OPERATOR || choice == SHTC_FFT_PRECONDITIONER;
    return needs_vertices && !is_on_vertices(linear) ? refuse_preconditioner(error) : SHTC_OK;
}

static PetscErrorCode map_vec(shtc_linear *linear, bool preconditions, Vec in, Vec out) {
    const PetscScalar *from = NULL;
    PetscScalar *to = NULL;
    PetscCall(VecGetArrayRead(in, &from));
    PetscCall(VecGetArrayWrite(out, &to));
    shtc_field source = linear->rhs, target = linear->rhs;
    source.data = (double *)from;
    target.data = to;
    if (!preconditions)
        shtc_schur_apply(&linear->schur, &source, &target);
    else if (linear->use_spectral)
        shtc_spectral_apply(&linear->spectral, &source, &target);
    else
        shtc_schur_precondition(&linear->schur, &source, &target);
    PetscCall(VecRestoreArrayRead(in, &from));
    return VecRestoreArrayWrite(out, &to);
}

static PetscErrorCode multiply(Mat matrix, Vec x, Vec y) {
    shtc_linear *linear = NULL;
    PetscCall(MatShellGetContext(matrix, &linear));
    return map_vec(linear, false, x, y);
}

static PetscErrorCode precondition(PC pc, Vec r, Vec z) {
    shtc_linear *linear = NULL;
    PetscCall(PCShellGetContext(pc, &linear));
    return map_vec(linear, true, r, z);
}

static PetscErrorCode create_matrix_free(shtc_linear *linear, PC pc) {
    const shtc_grid *grid = linear->rhs.grid;
    const PetscInt size = (PetscInt)(grid->layout.plain_points * linear->rhs.components);
    PetscCall(VecCreateMPIWithArray(grid->team.comm, 1, size, PETSC_DECIDE, linear->rhs.data,
                                    &linear->b));
    PetscCall(VecCreateMPIWithArray(grid->team.comm, 1, size, PETSC_DECIDE, linear->solution.data,
                                    &linear->x));
    PetscCall(MatCreateShell(linear->rhs.grid->team.comm, size, size, PETSC_DETERMINE,
                             PETSC_DETERMINE, linear, &linear->matrix));
    PetscCall(MatShellSetOperation(linear->matrix, MATOP_MULT, (void (*)(void))multiply));
    PetscCall(PCShellSetContext(pc, linear));
    PetscCall(PCShellSetName(pc, "point-block Hessian, or mean coefficients by FFT"));
    return PCShellSetApply(pc, precondition);
}

/* Of a list that ends with NULL. */
static PetscErrorCode has_option(const char *const *names, bool *given) {
    PetscBool found = PETSC_FALSE;
    for (; *names && !found; names++)
        PetscCall(PetscOptionsHasName(NULL, NULL, *names, &found));
    *given = found;
    return 0;
}

#define OPTIONS(...) ((const char *const[]){__VA_ARGS__, NULL})

static PetscErrorCode read_options(shtc_linear *linear, PC *pc) {
    const bool assemble = dynamics_of(linear)->method.preconditioner == SHTC_ASSEMBLED_OPERATOR;
    PetscCall(KSPCreate(linear->rhs.grid->team.comm, &linear->ksp));
    PetscCall(use_krylov_method(linear));
    PetscCall(KSPSetTolerances(linear->ksp, 1e-2, 0, 1e5, MOST_ITERATIONS));
    PetscCall(KSPGetPC(linear->ksp, pc));
    PetscCall(PCSetType(*pc, assemble ? PCGAMG : PCSHELL));
    PetscCall(KSPSetFromOptions(linear->ksp));
    /* A hierarchy kept from earlier steps would be state that no checkpoint holds. */
    PetscCall(PCGAMGSetReuseInterpolation(*pc, PETSC_FALSE));
    PetscCall(has_option(OPTIONS("-ksp_rtol"), &linear->fixed_tolerance));
    PetscCall(has_option(OPTIONS("-ksp_monitor", "-ksp_monitor_short"), &linear->is_monitored));
    bool is_tuned = false;
    PetscCall(has_option(OPTIONS("-ksp_type", "-ksp_rtol", "-ksp_atol", "-ksp_max_it",
                                 "-ksp_norm_type", "-ksp_cg_single_reduction"),
                         &is_tuned));

    /* The natural norm is the residual's energy norm, and costs CG no reduction of its own. */
    bool norm_given = false;
    PetscBool is_cg = PETSC_FALSE, is_shell = PETSC_FALSE, is_none = PETSC_FALSE;
    PetscCall(has_option(OPTIONS("-ksp_norm_type"), &norm_given));
    PetscCall(PetscObjectTypeCompare((PetscObject)linear->ksp, KSPCG, &is_cg));
    if (is_cg && !norm_given)
        PetscCall(KSPSetNormType(linear->ksp, KSP_NORM_NATURAL));
    PetscCall(PetscObjectTypeCompare((PetscObject)*pc, PCSHELL, &is_shell));
    PetscCall(PetscObjectTypeCompare((PetscObject)*pc, PCNONE, &is_none));
    linear->assembled = !is_shell && !is_none;
    linear->schur.idle_diagonal = linear->assembled;
    linear->is_ours = !is_tuned && is_shell;
    return 0;
}

static PetscErrorCode create_solver(shtc_linear *linear) {
    PC pc = NULL;
    PetscCall(read_options(linear, &pc));
    if (linear->assembled && !is_on_vertices(linear))
        return 0;
    if (linear->assembled) {
        PetscCall(shtc_assembly_create(&linear->schur, &linear->matrix));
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
    linear->highest_frequency = shtc_stencil_highest_frequency(&dynamics_of(linear)->state.stencil);
    SHTC_TRY(shtc_agree(grid->team.comm, status, error));
    return linear->matrix ? SHTC_OK : refuse_preconditioner(error);
}

void shtc_linear_destroy(shtc_linear *linear) {
    (void)KSPDestroy(&linear->ksp);
    (void)MatDestroy(&linear->matrix);
    (void)VecDestroy(&linear->b);
    (void)VecDestroy(&linear->x);
    shtc_spectral_destroy(&linear->spectral);
    linear->is_chebyshev = false;
}

static PetscErrorCode choose_method(shtc_linear *linear, bool is_chebyshev) {
    if (is_chebyshev == linear->is_chebyshev)
        return 0;
    linear->is_chebyshev = is_chebyshev;
    PetscCall(is_chebyshev ? KSPSetType(linear->ksp, KSPCHEBYSHEV) : use_krylov_method(linear));
    if (is_chebyshev)
        return KSPSetNormType(linear->ksp,
                              linear->is_monitored ? KSP_NORM_PRECONDITIONED : KSP_NORM_NONE);
    return KSPSetNormType(linear->ksp,
                          is_symmetric(linear) ? KSP_NORM_NATURAL : KSP_NORM_PRECONDITIONED);
}

/* At an interface the bound on all couplings may be far above the waves' speed, for a few modes
 * that no transform would catch. */
shtc_status shtc_linear_prepare(shtc_linear *linear, shtc_error *error) {
    const shtc_halves *halves = linear->schur.halves;
    const shtc_dynamics *dynamics = halves->dynamics;
    const shtc_preconditioner choice = dynamics->method.preconditioner;
    const bool pays = shtc_courant_number(halves, dynamics->speeds.wave) >= SPECTRAL_COURANT &&
                      is_symmetric(linear);
    linear->stale = true;
    linear->use_spectral =
        !linear->assembled && shtc_transform_is_available() && is_on_vertices(linear) &&
        (choice == SHTC_FFT_PRECONDITIONER || (choice == SHTC_AUTO_PRECONDITIONER && pays));
    const bool is_plain = linear->is_ours && !linear->use_spectral;
    const bool has_local_terms =
        dynamics->state.system->skew.count + dynamics->state.system->damping.count > 0;
    const double turn = halves->dt / 2 * dynamics->speeds.coupling * linear->highest_frequency;
    const bool is_short = shtc_spectrum_bound(&linear->spectrum, turn);
    SHTC_TRY(shtc_petsc_status(choose_method(linear, is_plain && !has_local_terms && is_short),
                               SHTC_INTERNAL_ERROR, "the linear solver", error));
    return linear->use_spectral ? shtc_spectral_create(&linear->spectral, error) : SHTC_OK;
}

static PetscErrorCode solve_assembled(shtc_linear *linear) {
    PetscCall(shtc_assembly_to_vec(&linear->rhs, linear->b));
    if (linear->stale)
        PetscCall(
            shtc_assembly_fill(&linear->schur, &linear->solution, &linear->rhs, linear->matrix));
    PetscCall(KSPSolve(linear->ksp, linear->b, linear->x));
    return shtc_assembly_from_vec(linear->x, &linear->solution);
}

static PetscErrorCode solve_matrix_free(shtc_linear *linear) {
    PetscScalar *written = NULL; /* tells PETSc that the norms it has cached are out of date */
    PetscCall(VecGetArray(linear->b, &written));
    PetscCall(VecRestoreArray(linear->b, &written));
    if (linear->stale && linear->use_spectral)
        shtc_spectral_update(&linear->spectral);
    return KSPSolve(linear->ksp, linear->b, linear->x);
}

static PetscErrorCode set_goal(shtc_linear *linear, double tolerance) {
    PetscReal absolute = 0, divergence = 0;
    PetscInt most = 0;
    PetscCall(KSPGetTolerances(linear->ksp, NULL, &absolute, &divergence, &most));
    if (!linear->is_chebyshev)
        return KSPSetTolerances(linear->ksp, tolerance, absolute, divergence,
                                linear->is_ours ? MOST_ITERATIONS : most);
    const int count = shtc_spectrum_iterations(&linear->spectrum, tolerance);
    PetscCall(
        KSPChebyshevSetEigenvalues(linear->ksp, 1 + shtc_spectrum_width(&linear->spectrum), 1));
    return KSPSetTolerances(linear->ksp, 0, absolute, divergence, count);
}

static PetscErrorCode solve(shtc_linear *linear, double tolerance, PetscInt *iterations,
                            KSPConvergedReason *reason) {
    if (!linear->fixed_tolerance)
        PetscCall(set_goal(linear, tolerance));
    PetscCall((linear->assembled ? solve_assembled : solve_matrix_free)(linear));
    linear->stale = false;
    PetscCall(KSPGetIterationNumber(linear->ksp, iterations));
    if (!linear->is_chebyshev) /* as CG and BiCGStab make them */
        linear->rhs.grid->team.traffic.reductions +=
            1 + *iterations * (is_symmetric(linear) ? 2 - merges_reductions(linear) : 4);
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
