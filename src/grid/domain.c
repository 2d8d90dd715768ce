#include "grid/domain.h"

#include <math.h>
#include <stdio.h>

shtc_box shtc_box_intersect(const shtc_box *a, const shtc_box *b) {
    shtc_box both;
    for (int axis = 0; axis < 3; axis++) {
        const int end_a = a->start[axis] + a->size[axis], end_b = b->start[axis] + b->size[axis];
        const int start = a->start[axis] > b->start[axis] ? a->start[axis] : b->start[axis];
        const int end = end_a < end_b ? end_a : end_b;
        both.start[axis] = start;
        both.size[axis] = end > start ? end - start : 0;
    }
    return both;
}

int64_t shtc_domain_cell_count(const shtc_domain *domain) {
    return (int64_t)domain->cells[0] * domain->cells[1] * domain->cells[2];
}

bool shtc_domain_is_periodic(const shtc_domain *domain, int axis) {
    return domain->boundary[axis][0] == SHTC_PERIODIC;
}

bool shtc_domain_has(const shtc_domain *domain, shtc_boundary boundary) {
    for (int axis = 0; axis < domain->dimension; axis++)
        if (domain->boundary[axis][0] == boundary || domain->boundary[axis][1] == boundary)
            return true;
    return false;
}

int shtc_domain_points(const shtc_domain *domain, shtc_place place, int axis) {
    return domain->cells[axis] + (place == SHTC_VERTICES && !shtc_domain_is_periodic(domain, axis));
}

unsigned shtc_domain_walls_at(const shtc_domain *domain, shtc_place place, const int index[3]) {
    unsigned walls = 0;
    for (int axis = 0; place == SHTC_VERTICES && axis < 3; axis++)
        if (!shtc_domain_is_periodic(domain, axis) && index[axis] % domain->cells[axis] == 0)
            walls |= 1U << axis;
    return walls;
}

double shtc_domain_layer_depth(const shtc_domain *domain, shtc_place place, int axis, int index) {
    const double from_low = index + (place == SHTC_CELLS ? 0.5 : 0);
    const double from_wall[2] = {from_low, domain->cells[axis] - from_low};
    double depth = -INFINITY;
    for (int side = 0; side < 2; side++)
        if (domain->boundary[axis][side] == SHTC_PML)
            depth = fmax(depth, domain->pml_cells - from_wall[side]);
    return depth;
}

void shtc_domain_describe(const shtc_domain *domain, shtc_place place, const int index[3],
                          shtc_text *text) {
    const int dimension = domain->dimension;
    shtc_text_append(text, dimension == 1   ? "x = "
                           : dimension == 2 ? "(x, y) = ("
                                            : "(x, y, z) = (");
    for (int axis = 0; axis < dimension && axis < 3; axis++)
        shtc_text_append(text, "%s%.6g", axis ? ", " : "",
                         shtc_domain_coordinate(domain, place, axis, index[axis]));
    shtc_text_append(text, "%s", dimension > 1 ? ")" : "");
}

void shtc_domain_describe_near(const shtc_domain *domain, const double *at, shtc_text *text) {
    for (int axis = 0; axis < domain->dimension && axis < 3; axis++) {
        const double unit = pow(10, floor(log10(shtc_domain_spacing(domain, axis) / 10.1)));
        shtc_text_append(text, "%s%c = %.12g", axis ? ", " : "", "xyz"[axis],
                         round(at[axis] / unit) * unit + 0.0);
    }
}

double shtc_domain_spacing(const shtc_domain *domain, int axis) {
    if (axis >= domain->dimension)
        return 1;
    return (domain->upper[axis] - domain->lower[axis]) / domain->cells[axis];
}

double shtc_domain_cell_volume(const shtc_domain *domain) {
    return shtc_domain_spacing(domain, 0) * shtc_domain_spacing(domain, 1) *
           shtc_domain_spacing(domain, 2);
}

double shtc_domain_coordinate(const shtc_domain *domain, shtc_place place, int axis, int index) {
    if (axis >= domain->dimension)
        return 0;
    /* Both ends enter alike, so that mirror images agree to the bit. */
    const long double above = index + (place == SHTC_CELLS ? 0.5L : 0);
    const long double below = domain->cells[axis] - above;
    return (double)((domain->lower[axis] * below + domain->upper[axis] * above) /
                    domain->cells[axis]);
}

/* A point of a face normal to x, over one of another face. Each has a cache line to itself, which
 * in a large block comes from memory. */
static double strided_cost(const shtc_domain *domain, const int ranks[3]) {
    const int64_t block = shtc_domain_cell_count(domain) / ranks[0] / ranks[1] / ranks[2];
    return block <= 1 << 18 ? 1.5 : 5;
}

/* Proportional to the halo of one rank; infinite if a rank would be too narrow. */
static double halo_cost(const shtc_domain *domain, int halo, const int ranks[3]) {
    const double penalty[3] = {strided_cost(domain, ranks), 1.01, 1};
    double cost = 0;
    for (int axis = 0; axis < 3; axis++) {
        if (ranks[axis] == 1)
            continue;
        if (axis >= domain->dimension || domain->cells[axis] / ranks[axis] < halo)
            return INFINITY;
        cost += penalty[axis] * ranks[axis] / domain->cells[axis];
    }
    return cost;
}

static bool find_partition(const shtc_domain *domain, int halo, int ranks, shtc_partition *best) {
    double least = INFINITY;
    for (int x = 1; x <= ranks && x <= domain->cells[0]; x++)
        for (int y = 1; ranks % x == 0 && y <= ranks / x && y <= domain->cells[1]; y++) {
            if (ranks / x % y != 0)
                continue;
            const shtc_partition trial = {{x, y, ranks / x / y}};
            const double cost = halo_cost(domain, halo, trial.ranks);
            if (cost < least) {
                least = cost;
                *best = trial;
            }
        }
    return least < INFINITY;
}

static int nearest_smaller_count(const shtc_domain *domain, int halo, int ranks) {
    double most = 1;
    for (int axis = 0; axis < domain->dimension; axis++)
        most *= fmax(1, floor((double)domain->cells[axis] / halo));
    int count = (int)fmin(most, ranks);
    shtc_partition unused;
    while (count > 1 && !find_partition(domain, halo, count, &unused))
        count--;
    return count;
}

shtc_status shtc_partition_choose(const shtc_domain *domain, int halo, int ranks,
                                  shtc_partition *partition, shtc_error *error) {
    if (find_partition(domain, halo, ranks, partition))
        return SHTC_OK;
    char shape[64];
    int length = 0;
    for (int axis = 0; axis < domain->dimension; axis++)
        length += snprintf(shape + length, sizeof shape - (size_t)length, "%s%d", axis ? " x " : "",
                           domain->cells[axis]);
    const int smaller = nearest_smaller_count(domain, halo, ranks);
    return shtc_fail(error, SHTC_BAD_INPUT,
                     "%s cells cannot be divided among %d ranks so that each is at least %d "
                     "cell%s wide; use %d rank%s, or more cells",
                     shape, ranks, halo, halo == 1 ? "" : "s", smaller, smaller == 1 ? "" : "s");
}

int shtc_partition_owner(const shtc_partition *partition, const shtc_domain *domain,
                         const int index[3]) {
    int rank = 0;
    for (int axis = 2; axis >= 0; axis--) {
        const int ranks = partition->ranks[axis], cells = domain->cells[axis];
        const int share = cells / ranks, spare = cells % ranks;
        const int cell = index[axis] < cells ? index[axis] : cells - 1;
        rank = rank * ranks +
               (cell < spare * (share + 1) ? cell / (share + 1) : (cell - spare) / share);
    }
    return rank;
}

shtc_box shtc_partition_box(const shtc_partition *partition, const shtc_domain *domain,
                            shtc_place place, int rank) {
    shtc_box box;
    for (int axis = 0; axis < 3; axis++) {
        const int ranks = partition->ranks[axis], position = rank % ranks;
        const int share = domain->cells[axis] / ranks, spare = domain->cells[axis] % ranks;
        box.start[axis] = position * share + (position < spare ? position : spare);
        box.size[axis] = share + (position < spare);
        if (position == ranks - 1)
            box.size[axis] = shtc_domain_points(domain, place, axis) - box.start[axis];
        rank /= ranks;
    }
    return box;
}
