/* Seeded random grids, awkward for halos. */
#ifndef SHTC_TESTS_SWEEP_RANDOM_GRID_H
#define SHTC_TESTS_SWEEP_RANDOM_GRID_H

#include "grid/points.h"

/* Short axes, ones that a few ranks divide into the halo's width, and ones with room for a core. */
static inline shtc_domain random_domain(uint64_t *seed, int halo, int ranks) {
    shtc_domain domain = {1 + random_below(seed, 3), {1, 1, 1}, .upper = {1, 1, 1}};
    for (int axis = 0; axis < domain.dimension; axis++) {
        const bool walled = random_below(seed, 2);
        const int lengths[] = {walled ? halo + 1 : 1 + random_below(seed, halo),
                               2 * halo + random_below(seed, 2),
                               ranks * halo + random_below(seed, ranks),
                               5 * halo + 2 + random_below(seed, 6), 10 * halo + 3};
        const int length = lengths[random_below(seed, 5)];
        domain.cells[axis] = walled && length <= halo ? halo + 1 : length; /* as a case must have */
        domain.boundary[axis][0] = domain.boundary[axis][1] = walled ? SHTC_WALL : SHTC_PERIODIC;
    }
    const int block = domain.dimension == 3 ? random_below(seed, 3) : 0;
    if (block > 0) /* too short for four ranks along any axis, or best divided along x as well */
        for (int axis = 0; axis < 3; axis++)
            domain.cells[axis] =
                block == 1 ? 3 * halo : (axis ? 8 : 12) * halo + random_below(seed, 4);
    else if (random_below(seed, 6) == 0)
        domain.cells[0] =
            (random_below(seed, 2) ? ranks : 1) * (SHTC_MAX_SPAN - 12 + random_below(seed, 40));
    return domain;
}

static inline shtc_grid *random_grid(MPI_Comm comm, uint64_t *seed) {
    int ranks;
    MPI_Comm_size(comm, &ranks);
    for (;;) {
        const int halo = 1 + random_below(seed, 4);
        const shtc_domain domain = random_domain(seed, halo, ranks);
        if (shtc_domain_cell_count(&domain) <= 6000 * ranks &&
            shtc_partition_choose(&domain, halo, ranks, &(shtc_partition){{0}}, &(shtc_error){0}) ==
                SHTC_OK)
            return grid_on(comm, &domain, halo);
    }
}

enum { ALL_FEATURES = (1 << 14) - 1 };

/* A bit for each kind of grid that the trials must meet. */
static inline unsigned features_of(const shtc_grid *grid) {
    const int *ranks = grid->partition.ranks, *size = grid->owned[SHTC_CELLS].size;
    const int dimension = grid->domain.dimension, halo = grid->layout.halo[0], last = dimension - 1;
    const bool has_core = grid->layout.shell > 0, is_long = size[0] > SHTC_MAX_SPAN;
    const bool features[] = {ranks[0] > 1 && ranks[1] > 1 && ranks[2] > 1,
                             dimension == 1 && ranks[0] > 2,
                             has_core && dimension == 2 && ranks[0] == 1,
                             has_core && dimension == 2 && ranks[0] > 1,
                             has_core && dimension == 3 && ranks[0] > 1,
                             has_core && dimension == 3 && ranks[1] > 1,
                             has_core && dimension == 3 && ranks[2] > 1,
                             has_core && grid->layout.shell > halo,
                             !has_core && last > 0 && ranks[last] > 1,
                             halo > 1 && ranks[0] > 1 && size[0] == halo,
                             halo > 1 && ranks[last] > 1 && size[last] == halo &&
                                 grid->at_wall[last][1],
                             grid->domain.cells[last] < halo && grid->team.size > 1,
                             is_long && dimension > 1,
                             grid->domain.cells[last] % ranks[last] != 0};
    unsigned bits = 0;
    for (size_t f = 0; f < sizeof features / sizeof *features; f++)
        bits |= (unsigned)features[f] << f;
    return bits;
}

#endif
