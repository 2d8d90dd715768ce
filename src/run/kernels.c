#include "run/kernels.h"

#include <stdlib.h>
#include <string.h>

#include "run/listener.h"
#include "scheme/forecast.h"

/* Steps times the cells of a rank. Interpreting fewer loses less time than compiling takes. */
static const double WORTH_COMPILING = 2e7;

/* Rank 0's, since a launcher need not pass the environment on. */
static bool is_wanted(MPI_Comm comm, const shtc_case *the_case, double steps, int ranks) {
    const char *choice = getenv("SHTC_BACK_END");
    const double work = steps * (double)shtc_domain_cell_count(&the_case->problem.domain) / ranks;
    int wanted = !shtc_energy_is_named(the_case->energy) || !(work < WORTH_COMPILING);
    for (int compiled = 0; choice && compiled < 2; compiled++)
        wanted = strcmp(choice, shtc_kernels_back_end(compiled)) == 0 ? compiled : wanted;
    MPI_Bcast(&wanted, 1, MPI_INT, 0, comm);
    return wanted;
}

static bool has_succeeded(shtc_status status, const shtc_error *why, shtc_listener listener) {
    if (status != SHTC_OK)
        shtc_tell(listener, SHTC_WARNING, "the equations are interpreted, which is slower: %s",
                  why->message);
    return status == SHTC_OK;
}

bool shtc_kernels_load(const shtc_case *the_case, shtc_solver *solver, shtc_listener listener) {
    const shtc_team *team = &shtc_solver_state(solver)->grid->team;
    shtc_error why;
    return is_wanted(team->comm, the_case, the_case->end_time / shtc_solver_step_size(solver),
                     team->size) &&
           has_succeeded(shtc_solver_compile(solver, &why), &why, listener);
}

/* The forecast of the steps is rough, and a run that finds nothing in the cache may lack a
 * compiler. */
bool shtc_kernels_prepare(MPI_Comm comm, const shtc_case *the_case, double steps, int ranks,
                          shtc_listener listener) {
    shtc_error why;
    return is_wanted(comm, the_case, 1.25 * steps, ranks) &&
           has_succeeded(shtc_forecast_compile(comm, &the_case->problem, &why), &why, listener);
}

const char *shtc_kernels_back_end(bool compiled) {
    return compiled ? "compiled" : "interpreted";
}

const char *shtc_kernels_of_energy(const shtc_case *the_case, bool compiled) {
    return shtc_energy_is_named(the_case->energy) ? "built-in" : shtc_kernels_back_end(compiled);
}
