/* Creating a simulation. Whatever can be bad input is found before the folder is created. */
#include <stdlib.h>

#include "run/environment.h"
#include "run/initial.h"
#include "run/input.h"
#include "run/kernels.h"
#include "run/listener.h"
#include "run/materials.h"
#include "run/memory.h"
#include "run/restart.h"
#include "run/roll.h"
#include "run/summary.h"

static shtc_status check_size(const shtc_simulation *simulation, shtc_error *error) {
    const shtc_problem *problem = &simulation->the_case->problem;
    int ranks;
    MPI_Comm_size(simulation->comm, &ranks);
    shtc_forecast forecast;
    SHTC_TRY(shtc_memory_forecast(simulation->the_case, ranks, &forecast, error));
    SHTC_TRY(shtc_memory_check(simulation->comm, &forecast, simulation->listener, error));
    return shtc_forecast_check_indices(problem, &forecast.partition, error);
}

static shtc_status refuse_results(const shtc_simulation *simulation, shtc_error *error) {
    const char *folder = simulation->the_case->output.directory;
    if (!shtc_folder_has_results(simulation->comm, folder))
        return SHTC_OK;
    return shtc_fail(error, SHTC_BAD_INPUT,
                     "%s already holds results; continue them with --resume, replace them with "
                     "--overwrite, or choose another --output",
                     folder);
}

static shtc_status lock_folder(shtc_simulation *simulation, shtc_error *error) {
    SHTC_TRY(shtc_folder_open(simulation->comm, simulation->the_case->output.directory,
                              &simulation->folder, error));
    const char *warning = shtc_folder_warning(simulation->folder);
    if (warning)
        shtc_tell(simulation->listener, SHTC_WARNING, "%s", warning);
    return SHTC_OK;
}

/* A folder to resume is locked first, since a live run would remove checkpoints as we read. */
static shtc_status choose_origin(shtc_simulation *simulation, const shtc_options *options,
                                 shtc_restart *restart, shtc_error *error) {
    if (options->from)
        SHTC_TRY(shtc_restart_find_named(simulation, options->from, restart, error));
    if (options->start == SHTC_START_NEW)
        return refuse_results(simulation, error);
    if (options->start != SHTC_START_RESUME ||
        !shtc_folder_has_results(simulation->comm, simulation->the_case->output.directory))
        return SHTC_OK;
    SHTC_TRY(lock_folder(simulation, error));
    return shtc_restart_find_newest(simulation, restart, error);
}

static shtc_status create_state(shtc_simulation *simulation, const shtc_restart *restart,
                                shtc_error *error) {
    const shtc_case *the_case = simulation->the_case;
    SHTC_TRY(shtc_solver_create(simulation->comm, &the_case->problem, &simulation->solver, error));
    simulation->state = shtc_solver_state(simulation->solver);
    SHTC_TRY(shtc_recorder_create(the_case, simulation->state, &simulation->recorder, error));
    SHTC_TRY(shtc_monitors_create(the_case, simulation->state, &simulation->monitors, error));
    if (simulation->origin != SHTC_FROM_INITIAL_DATA)
        return shtc_restart_load(simulation, restart, error);
    SHTC_TRY(shtc_initial_set(the_case, simulation->solver, simulation->initial_checksums, error));
    shtc_recorder_measure(&simulation->recorder);
    return SHTC_OK;
}

/* Another run may have filled the folder since we looked. */
static shtc_status take_folder(shtc_simulation *simulation, shtc_start start, shtc_error *error) {
    if (simulation->folder)
        return SHTC_OK;
    SHTC_TRY(lock_folder(simulation, error));
    return start == SHTC_START_OVERWRITE ? SHTC_OK : refuse_results(simulation, error);
}

static bool finished_earlier(const shtc_simulation *simulation) {
    const shtc_case *the_case = simulation->the_case;
    return simulation->origin == SHTC_RESUMED &&
           shtc_time_reaches(simulation->state->time, the_case->end_time) &&
           shtc_summary_recall(simulation->comm, the_case->output.directory).finished_step ==
               simulation->state->step;
}

static void get_ready(shtc_simulation *simulation, double wall_time) {
    const shtc_case *the_case = simulation->the_case;
    const shtc_state *state = simulation->state;
    simulation->stage = finished_earlier(simulation) ? SHTC_FINISHED : SHTC_READY;
    simulation->watch = (shtc_watch){.comm = simulation->comm,
                                     .started = simulation->meter.started,
                                     .wall_time = wall_time,
                                     .every_wall = the_case->checkpoint.every_wall};
    simulation->schedule = shtc_input_schedule(the_case);
    simulation->next_snapshot = shtc_schedule_next(&simulation->schedule, state->time);
    simulation->progress =
        (shtc_progress){.step = state->step,
                        .cells = shtc_domain_cell_count(&state->grid->domain),
                        .time = state->time,
                        .end_time = the_case->end_time,
                        .energy_error = simulation->recorder.output_state.energy_error,
                        .finished = simulation->stage == SHTC_FINISHED,
                        .case_text = the_case->text};
}

static void announce(const shtc_simulation *simulation) {
    const shtc_case *the_case = simulation->the_case;
    const shtc_grid *grid = simulation->state->grid;
    if (simulation->stage == SHTC_FINISHED) {
        shtc_tell(simulation->listener, SHTC_REPORT,
                  "The run has already finished. To go on, raise time.end.");
        return;
    }
    shtc_tell(simulation->listener, SHTC_REPORT, "%s, %s cells on %d rank%s, writing to %s",
              shtc_input_title(the_case).text,
              shtc_phrase_extent(grid->domain.dimension, grid->domain.cells).text, grid->team.size,
              grid->team.size == 1 ? "" : "s", the_case->output.directory);
    if (the_case->medium.absorption)
        shtc_tell(simulation->listener, SHTC_REPORT, "%s", the_case->medium.absorption);
}

static shtc_status set_up(shtc_simulation *simulation, const shtc_options *options,
                          shtc_restart *restart, shtc_error *error) {
    SHTC_TRY(shtc_input_case(simulation->comm, options, &simulation->the_case, error));
    SHTC_TRY(
        shtc_input_blame(simulation->the_case, "grid.cells", check_size(simulation, error), error));
    SHTC_TRY(choose_origin(simulation, options, restart, error));
    SHTC_TRY(create_state(simulation, restart, error));
    SHTC_TRY(shtc_materials_keep_shown(
        simulation->the_case, simulation->state->grid, simulation->origin != SHTC_FROM_INITIAL_DATA,
        simulation->listener, simulation->recorder.materials, error));
    SHTC_TRY(shtc_case_check_step(simulation->the_case, shtc_solver_step_size(simulation->solver),
                                  error));
    SHTC_TRY(shtc_monitors_begin(simulation, error));
    SHTC_TRY(take_folder(simulation, options->start, error));
    get_ready(simulation, options->wall_time);
    if (simulation->stage != SHTC_FINISHED)
        (void)shtc_kernels_load(simulation->the_case, simulation->solver, simulation->listener);
    announce(simulation);
    return SHTC_OK;
}

shtc_status shtc_simulation_create(MPI_Comm comm, const shtc_options *options,
                                   shtc_simulation **simulation, shtc_error *error) {
    *simulation = NULL;
    shtc_options own;
    SHTC_TRY(shtc_environment_require(error));
    shtc_roll_call_on_entry(comm);
    SHTC_TRY(shtc_agree(comm, shtc_input_options(options, &own, error), error));
    shtc_simulation *created = calloc(1, sizeof *created);
    shtc_status status = shtc_agree(comm, created ? SHTC_OK : shtc_fail_memory(error), error);
    if (status != SHTC_OK || !created) {
        free(created);
        return status;
    }
    shtc_meter_start(&created->meter);
    shtc_meter_enter(&created->meter, SHTC_SETUP_PHASE);
    MPI_Comm_dup(comm, &created->comm);
    created->listener = own.listener = shtc_listener_on(comm, own.listener);
    created->checkpoint_step = -1;
    shtc_restart restart = {0};
    status = set_up(created, &own, &restart, error);
    shtc_header_free(&restart.header);
    shtc_meter_leave(&created->meter, SHTC_SETUP_PHASE);
    if (status == SHTC_OK)
        *simulation = created;
    else
        shtc_simulation_destroy(created);
    return status;
}

void shtc_simulation_destroy(shtc_simulation *simulation) {
    if (!simulation)
        return;
    shtc_roll_call(simulation->comm, SHTC_ENDING);
    shtc_recorder_destroy(&simulation->recorder);
    shtc_monitors_destroy(&simulation->monitors);
    shtc_folder_close(simulation->folder);
    if (simulation->solver)
        shtc_solver_destroy(simulation->solver);
    if (simulation->the_case)
        shtc_case_destroy(simulation->the_case);
    MPI_Comm_free(&simulation->comm);
    free(simulation->hooks);
    free(simulation);
}
