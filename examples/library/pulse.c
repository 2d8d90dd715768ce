/* An acoustic pulse whose initial data come from C, watched by a callback.
 *
 *     mpicc pulse.c -o pulse $(pkg-config --cflags --libs shtc) -lm
 *     mpirun -n 2 ./pulse */
#include <math.h>
#include <shtc.h>
#include <stdio.h>
#include <stdlib.h>

static const char the_case[] = "system: acoustics\n"
                               "energy: polytropic\n"
                               "grid: {cells: [48, 48], lower: [-1, -1], upper: [1, 1]}\n"
                               "initial: {rho: 1}\n"
                               "scheme: {name: simm}\n"
                               "time: {end: 0.4, dt: 0.01}\n";

static int rank;

static void require(shtc_status status, const shtc_error *error) {
    if (status == SHTC_OK)
        return;
    fprintf(stderr, "pulse: %s\n", error->message);
    MPI_Abort(MPI_COMM_WORLD, (int)status);
}

static void set_pulse(shtc_simulation *simulation) {
    shtc_error error;
    shtc_patch patch;
    require(shtc_simulation_patch(simulation, "rho", &patch, &error), &error);
    double *rho = malloc(sizeof *rho * patch.size[0] * patch.size[1]);
    if (!rho)
        abort();
    for (int j = 0; j < patch.size[1]; j++)
        for (int i = 0; i < patch.size[0]; i++) {
            const double x = patch.origin[0] + i * patch.spacing[0];
            const double y = patch.origin[1] + j * patch.spacing[1];
            rho[j * patch.size[0] + i] = 1 + 0.2 * exp(-(x * x + y * y) / 0.05);
        }
    require(shtc_simulation_set(simulation, "rho", rho, &error), &error);
    free(rho);
}

static void watch(shtc_simulation *simulation, void *context) {
    (void)context;
    const shtc_progress *progress = shtc_simulation_progress(simulation);
    if (progress->step % 10 != 0)
        return;
    shtc_error error;
    double drift;
    require(shtc_simulation_diagnostic(simulation, "energy_error", &drift, &error), &error);
    if (rank == 0)
        printf("time %.2f, energy error %.1e\n", progress->time, drift);
}

int main(void) {
    shtc_error error;
    require(shtc_initialize(MPI_COMM_WORLD, NULL, &error), &error);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);

    const shtc_options options = {.size = sizeof options,
                                  .case_text = the_case,
                                  .directory = "out/pulse",
                                  .start = SHTC_START_OVERWRITE};
    shtc_simulation *simulation;
    require(shtc_simulation_create(MPI_COMM_WORLD, &options, &simulation, &error), &error);
    set_pulse(simulation);
    require(shtc_simulation_add_callback(simulation, watch, NULL, &error), &error);
    require(shtc_simulation_run(simulation, &error), &error);

    shtc_simulation_destroy(simulation);
    require(shtc_finalize(&error), &error);
    return 0;
}
