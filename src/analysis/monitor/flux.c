/* The flux through a surface, from the transforms of the duals on its panels. */
#include <stdlib.h>

#include "analysis/monitor/monitor.h"

enum { CHUNK = 64 }; /* of frequencies, in one reduction */

static int64_t owned_points(const shtc_monitored *panel) {
    const shtc_box owned = shtc_field_owned_box(&panel->entries);
    return shtc_box_volume(&owned);
}

/* Whether an interpolation around an index might use this rank's points. */
static bool is_near(const shtc_state *state, int axis, int index) {
    const shtc_box *owned = &state->grid->owned[SHTC_VERTICES];
    const int cells = state->grid->domain.cells[axis], reach = 2 * state->stencil.reach + 1;
    return ((index - owned->start[axis] + reach) % cells + cells) % cells <
           owned->size[axis] + 2 * reach;
}

static shtc_site site_of(const shtc_grid *grid, const shtc_monitor_part *plan, const int index[3]) {
    shtc_site site = {.home = shtc_partition_owner(&grid->partition, &grid->domain, index)};
    for (int axis = 0; axis < 3; axis++)
        site.position[axis] =
            axis == plan->axis
                ? plan->position
                : shtc_domain_coordinate(&grid->domain, shtc_place_along(plan->offset, axis), axis,
                                         index[axis]);
    return site;
}

/* Counts the sites that may concern this rank, and lists them if there is room. */
static int list_sites(const shtc_state *state, const shtc_monitor_part *plan, shtc_site *sites) {
    const int *start = plan->box.start, *size = plan->box.size;
    int count = 0;
    for (int k = start[2]; k < start[2] + size[2]; k++)
        for (int j = start[1]; is_near(state, 2, k) && j < start[1] + size[1]; j++)
            for (int i = start[0]; is_near(state, 1, j) && i < start[0] + size[0]; i++) {
                if (sites && is_near(state, 0, i))
                    sites[count] = site_of(state->grid, plan, (const int[]){i, j, k});
                count += is_near(state, 0, i);
            }
    return count;
}

static bool create_samplers(const shtc_monitor *monitor, shtc_monitored *panel, MPI_Comm comm) {
    const int count = list_sites(monitor->state, &panel->plan, NULL);
    shtc_site *sites = calloc((size_t)count + 1, sizeof *sites);
    bool has_room = sites && list_sites(monitor->state, &panel->plan, sites) == count;
    for (shtc_offset offset = 0; has_room && offset < SHTC_OFFSET_COUNT; offset++) {
        shtc_interpolation rule;
        if (shtc_monitor_rule(monitor->problem, &panel->plan, offset, &rule))
            has_room = (panel->samplers[offset] =
                            shtc_sampler_create(monitor->state, rule, count, sites, comm)) != NULL;
    }
    free(sites);
    return has_room;
}

shtc_status shtc_surface_create(shtc_monitor *monitor, MPI_Comm comm, shtc_error *error) {
    int64_t most = 1;
    for (shtc_monitored *panel = monitor->parts; panel < monitor->parts + monitor->part_count;
         panel++) {
        if (!create_samplers(monitor, panel, comm))
            return shtc_fail_memory(error);
        most = owned_points(panel) > most ? owned_points(panel) : most;
    }
    monitor->samples =
        calloc(2 * (size_t)most * (size_t)monitor->state->system->component_count, sizeof(double));
    return monitor->samples ? SHTC_OK : shtc_fail_memory(error);
}

static ptrdiff_t entry_of(const shtc_monitor *monitor, const shtc_monitored *panel, int component) {
    return (ptrdiff_t)shtc_set_rank(panel->plan.components, component) *
           shtc_tally_width(&monitor->spec->tally);
}

void shtc_surface_sample(const shtc_monitor *monitor) {
    for (const shtc_monitored *panel = monitor->parts; panel < monitor->parts + monitor->part_count;
         panel++)
        for (shtc_offset offset = 0; offset < SHTC_OFFSET_COUNT; offset++) {
            if (!panel->samplers[offset] || !(panel->plan.components & monitor->state->live))
                continue;
            const shtc_set taken = shtc_sampler_components(monitor->state, offset);
            const int size = shtc_set_size(taken);
            shtc_sampler_take(panel->samplers[offset], monitor->samples);
            SHTC_FOR_SET(c, taken & panel->plan.components) {
                shtc_tally_add(&monitor->tally, (int)owned_points(panel),
                               monitor->samples + size + shtc_set_rank(taken, c), 2 * size,
                               panel->entries.data + entry_of(monitor, panel, c),
                               panel->entries.components);
            }
        }
}

/* Re(conj(p) . H_n p)/2 at one point. */
static double density_of(const shtc_monitor *monitor, const shtc_monitored *panel,
                         const double *entries, int frequency) {
    const shtc_system *system = monitor->state->system;
    double density = 0;
    for (int t = 0; t < system->derivatives.term_count; t++) {
        const shtc_term *term = &system->derivatives.terms[t];
        if (term->axis != panel->plan.axis || !(panel->plan.components >> term->row & 1U))
            continue;
        const double factor = term->coefficient * system->components[term->row].multiplicity *
                              system->components[term->column].multiplicity / 2;
        for (int total = 2 * frequency; total < 2 * frequency + 2; total++)
            density += factor *
                       shtc_tally_read(&monitor->tally,
                                       entries + entry_of(monitor, panel, term->row), total) *
                       shtc_tally_read(&monitor->tally,
                                       entries + entry_of(monitor, panel, term->column), total);
    }
    return density;
}

/* Each owned point's share of the surface, with its sign. NULL if memory runs out. */
static double *areas_of(const shtc_monitor *monitor, const shtc_monitored *panel) {
    const shtc_domain *domain = &monitor->state->grid->domain;
    const shtc_box owned = shtc_field_owned_box(&panel->entries);
    const int64_t points = shtc_box_volume(&owned);
    const shtc_interpolation rule = shtc_sampler_rule(monitor->state, panel->plan.offset);
    double *areas = calloc((size_t)points + 1, sizeof *areas);
    for (int64_t i = 0; areas && i < points; i++)
        areas[i] = panel->plan.sign;
    int64_t stride = 1;
    for (int axis = 0; areas && points > 0 && axis < domain->dimension;
         stride *= owned.size[axis++]) {
        if (axis == panel->plan.axis)
            continue;
        double *lengths = calloc((size_t)domain->cells[axis], sizeof *lengths);
        if (!lengths) {
            free(areas);
            return NULL;
        }
        shtc_taps_integrate(
            domain, &rule, axis,
            (const double[]){monitor->spec->lower[axis], monitor->spec->upper[axis]}, lengths);
        for (int64_t i = 0; i < points; i++)
            areas[i] *= lengths[owned.start[axis] + i / stride % owned.size[axis]];
        free(lengths);
    }
    return areas;
}

static bool add_panel(const shtc_monitor *monitor, const shtc_monitored *panel, int first,
                      int count, shtc_sum *sums) {
    enum { RUN = 64 };
    double *areas = areas_of(monitor, panel), terms[RUN];
    const int64_t points = areas ? owned_points(panel) : 0;
    for (int64_t start = 0; start < points; start += RUN)
        for (int f = 0; f < count; f++) {
            const int run = (int)(points - start < RUN ? points - start : RUN);
            for (int i = 0; i < run; i++)
                terms[i] = areas[start + i] *
                           density_of(monitor, panel,
                                      panel->entries.data + (start + i) * panel->entries.components,
                                      first + f);
            shtc_sum_add(&sums[f], terms, run);
        }
    const bool had_room = areas != NULL;
    free(areas);
    return had_room;
}

shtc_status shtc_surface_spectrum(const shtc_monitor *monitor, double *fluxes, shtc_error *error) {
    shtc_team *team = &monitor->state->grid->team;
    const int all = monitor->spec->tally.frequency_count;
    bool has_room = true;
    for (int first = 0; first < all; first += CHUNK) {
        shtc_sum sums[CHUNK] = {{{0}}};
        const int count = all - first < CHUNK ? all - first : CHUNK;
        for (int p = 0; p < monitor->part_count; p++)
            has_room &= add_panel(monitor, &monitor->parts[p], first, count, sums);
        shtc_team_merge(team, sums, count);
        for (int f = 0; f < count; f++)
            fluxes[first + f] = shtc_sum_value(&sums[f]);
    }
    return shtc_agree(team->comm, has_room ? SHTC_OK : shtc_fail_memory(error), error);
}
