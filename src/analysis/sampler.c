#include "analysis/sampler.h"

#include <stdlib.h>

#include "scheme/fdtd/duals.h"

enum { TAG = 1, BATCH = 8 * SHTC_LANES };

/* A grid point on its way from its owner to a home, which may be the same rank. */
typedef struct {
    int home, owner;
    int index[3];
} errand;

typedef struct {
    const shtc_span *span;
    int point;
} location;

/* The errands between this rank and another. */
typedef struct {
    int rank, first, count;
    bool incoming;
} parcel;

typedef struct {
    int errand;
    double weight;
} term;

struct shtc_sampler {
    const shtc_state *state;
    shtc_interpolation rule;
    shtc_set components;
    int block, width; /* doubles for each errand: the state and the duals */
    MPI_Comm comm;

    /* Sorted and distinct, so both ends of a parcel list it alike. */
    errand *errands;
    location *locations; /* no span where another rank is the owner */
    double *values;
    int errand_count;

    parcel *parcels;
    MPI_Request *requests;
    int parcel_count;

    term *terms; /* by site at home, and tap */
    int home_count, tap_count;
};

shtc_set shtc_sampler_components(const shtc_state *state, shtc_offset offset) {
    shtc_set components = 0;
    for (int c = 0; c < state->system->component_count; c++)
        components |= shtc_state_offset_of(state, c) == offset ? shtc_set_of(c, 1) : 0;
    return components;
}

shtc_interpolation shtc_sampler_rule(const shtc_state *state, shtc_offset offset) {
    shtc_interpolation rule = {
        state->stencil.staggered && offset ? SHTC_VERTICES : SHTC_CELLS, offset, {1, 1, 1}};
    for (int axis = 0; axis < state->stencil.dimension; axis++)
        rule.widths[axis] = 2 * state->stencil.reach;
    return rule;
}

int64_t shtc_sampler_bytes(const shtc_interpolation *rule, int components) {
    const size_t tap =
        sizeof(errand) + sizeof(term) + sizeof(location) + 2 * (size_t)components * sizeof(double);
    return (int64_t)tap * rule->widths[0] * rule->widths[1] * rule->widths[2];
}

static shtc_taps taps_of(const shtc_sampler *sampler, const shtc_site *site) {
    return shtc_taps_around(&sampler->state->grid->domain, &sampler->rule, site->position);
}

static errand errand_of(const shtc_grid *grid, const shtc_site *site, const shtc_taps *taps,
                        int number) {
    const shtc_tap tap = shtc_taps_at(taps, number);
    return (errand){site->home,
                    shtc_partition_owner(&grid->partition, &grid->domain, tap.index),
                    {tap.index[0], tap.index[1], tap.index[2]}};
}

static int compare_errands(const void *first, const void *second) {
    const errand *a = first, *b = second;
    if (a->home != b->home || a->owner != b->owner)
        return a->home != b->home ? a->home - b->home : a->owner - b->owner;
    const int axis = a->index[2] != b->index[2] ? 2 : a->index[1] != b->index[1];
    return a->index[axis] - b->index[axis];
}

/* Counts this rank's errands, with repeats, and lists them if there is room yet. */
static void list_errands(shtc_sampler *sampler, int count, const shtc_site *sites) {
    const shtc_grid *grid = sampler->state->grid;
    const shtc_box *owned = &grid->owned[sampler->rule.place];
    sampler->errand_count = 0;
    for (int i = 0; i < count; i++) {
        const shtc_taps taps = taps_of(sampler, &sites[i]);
        sampler->tap_count = taps.count;
        const bool takes_part = sites[i].home == grid->team.rank || shtc_taps_meet(&taps, owned);
        for (int t = 0; takes_part && t < taps.count; t++) {
            const errand one = errand_of(grid, &sites[i], &taps, t);
            if (one.home != grid->team.rank && one.owner != grid->team.rank)
                continue;
            if (sampler->errands)
                sampler->errands[sampler->errand_count] = one;
            sampler->errand_count++;
        }
    }
}

static void sort_errands(shtc_sampler *sampler) {
    errand *errands = sampler->errands;
    qsort(errands, (size_t)sampler->errand_count, sizeof *errands, compare_errands);
    int kept = 0;
    for (int e = 0; e < sampler->errand_count; e++)
        if (kept == 0 || compare_errands(&errands[e], &errands[kept - 1]) != 0)
            errands[kept++] = errands[e];
    sampler->errand_count = kept;
}

static void list_terms(shtc_sampler *sampler, int count, const shtc_site *sites) {
    const shtc_grid *grid = sampler->state->grid;
    term *next = sampler->terms;
    for (int i = 0; i < count; i++) {
        const shtc_taps taps = taps_of(sampler, &sites[i]);
        if (sites[i].home != grid->team.rank)
            continue;
        sampler->home_count++;
        for (int t = 0; t < taps.count; t++) {
            const errand wanted = errand_of(grid, &sites[i], &taps, t);
            const errand *found = bsearch(&wanted, sampler->errands, (size_t)sampler->errand_count,
                                          sizeof wanted, compare_errands);
            *next++ = (term){(int)(found - sampler->errands), shtc_taps_at(&taps, t).weight};
        }
    }
}

/* The search starts at `span`, and goes round: sorted points lie in spans that follow closely. */
static location locate(const shtc_grid *grid, shtc_place place, const int index[3],
                       const shtc_span *span) {
    const int *corner = grid->owned[place].start;
    for (;;
         span = span + 1 == grid->spans.first + grid->spans.count ? grid->spans.first : span + 1) {
        const int i = index[0] - corner[0] - span->start[0];
        const int j = index[1] - corner[1] - span->start[1];
        if (index[2] - corner[2] == span->start[2] && i >= 0 && i < span->pitch && j >= 0 &&
            j < span->lines && span->mask[place][j * span->pitch + i] != 0)
            return (location){span, j * span->pitch + i};
    }
}

static void route_errands(shtc_sampler *sampler) {
    const shtc_grid *grid = sampler->state->grid;
    const shtc_span *span = grid->spans.first;
    for (int e = 0; e < sampler->errand_count; e++) {
        const errand *one = &sampler->errands[e];
        const bool incoming = one->owner != grid->team.rank;
        if (!incoming) {
            sampler->locations[e] = locate(grid, sampler->rule.place, one->index, span);
            span = sampler->locations[e].span;
        }
        if (one->home == one->owner)
            continue;
        if (e == 0 || one->home != one[-1].home || one->owner != one[-1].owner)
            sampler->parcels[sampler->parcel_count++] =
                (parcel){incoming ? one->owner : one->home, e, 0, incoming};
        sampler->parcels[sampler->parcel_count - 1].count++;
    }
}

static bool build(shtc_sampler *sampler, int count, const shtc_site *sites) {
    list_errands(sampler, count, sites);
    sampler->errands = calloc((size_t)sampler->errand_count + 1, sizeof(errand));
    sampler->terms = calloc((size_t)sampler->errand_count + 1, sizeof(term));
    if (!sampler->errands || !sampler->terms)
        return false;
    list_errands(sampler, count, sites);
    sort_errands(sampler);
    const size_t most = (size_t)sampler->errand_count + 1;
    sampler->locations = calloc(most, sizeof(location));
    sampler->values = calloc(most * (size_t)sampler->width, sizeof(double));
    const size_t partners = most < 2 * (size_t)sampler->state->grid->team.size
                                ? most
                                : 2 * (size_t)sampler->state->grid->team.size;
    sampler->parcels = calloc(partners, sizeof(parcel));
    sampler->requests = calloc(partners, sizeof(MPI_Request));
    if (!sampler->locations || !sampler->values || !sampler->parcels || !sampler->requests)
        return false;
    list_terms(sampler, count, sites);
    route_errands(sampler);
    return true;
}

shtc_sampler *shtc_sampler_create(const shtc_state *state, shtc_interpolation rule, int count,
                                  const shtc_site *sites, MPI_Comm comm) {
    shtc_sampler *sampler = calloc(1, sizeof *sampler);
    if (!sampler)
        return NULL;
    const shtc_set components = shtc_sampler_components(state, rule.offset);
    *sampler = (shtc_sampler){
        state, rule, components, (int)rule.place, 2 * shtc_set_size(components), .comm = comm};
    if (build(sampler, count, sites))
        return sampler;
    shtc_sampler_destroy(sampler);
    return NULL;
}

void shtc_sampler_destroy(shtc_sampler *sampler) {
    if (!sampler)
        return;
    free(sampler->errands);
    free(sampler->locations);
    free(sampler->values);
    free(sampler->parcels);
    free(sampler->requests);
    free(sampler->terms);
    free(sampler);
}

static void gather(const shtc_field *field, shtc_set set, int first, location at, shtc_rows to,
                   int lane) {
    const shtc_rows from = shtc_field_rows(field, at.span);
    SHTC_FOR_SET(c, set) {
        shtc_row(to, c - first)[lane] = shtc_row(from, c - first)[at.point];
    }
}

/* The duals of many points are evaluated at once. */
static void read_batch(const shtc_sampler *sampler, const int *errands, int count) {
    const shtc_state *state = sampler->state;
    const shtc_block *block = state->block[sampler->block];
    double room[(2 * SHTC_MAX_COMPONENTS + SHTC_MAX_MATERIAL_ROWS) * BATCH];
    const shtc_rows q = {room, BATCH}, p = shtc_rows_from(q, block->size),
                    materials = shtc_rows_from(p, block->size);
    const int lanes = shtc_round_to_lanes(count);
    for (int lane = 0; lane < lanes; lane++) {
        const location at = sampler->locations[errands[lane < count ? lane : 0]];
        const shtc_rows given = shtc_state_materials(state, sampler->block, at.span);
        gather(&state->q[sampler->block], shtc_state_block_set(state, sampler->block), block->first,
               at, q, lane);
        for (int m = 0; m < block->material_count; m++)
            shtc_row(materials, m)[lane] = shtc_row(given, m)[at.point];
    }
    shtc_block_gradient(block, lanes, q, materials, p);
    const shtc_set joined = shtc_yee_joined(state->yee) & sampler->components;
    SHTC_FOR_SET(c, joined) {
        for (int lane = 0; lane < count; lane++) {
            const location at = sampler->locations[errands[lane]];
            shtc_bulk_recall(&state->yee->bulk, c, at.span, at.point, 1, shtc_row(p, c) + lane);
        }
    }
    shtc_block_gradient_to_dual(block, lanes, p);
    int column = 0;
    SHTC_FOR_SET(c, sampler->components) {
        for (int lane = 0; lane < count; lane++) {
            double *values = sampler->values + (ptrdiff_t)errands[lane] * sampler->width + column;
            values[0] = shtc_row(q, c - block->first)[lane];
            values[sampler->width / 2] = shtc_row(p, c - block->first)[lane];
        }
        column++;
    }
}

static void read_own_points(const shtc_sampler *sampler) {
    int errands[BATCH], count = 0;
    for (int e = 0; e < sampler->errand_count; e++) {
        if (sampler->locations[e].span)
            errands[count++] = e;
        if (count == BATCH || (count > 0 && e + 1 == sampler->errand_count)) {
            read_batch(sampler, errands, count);
            count = 0;
        }
    }
}

static void trade(const shtc_sampler *sampler) {
    for (int i = 0; i < sampler->parcel_count; i++) {
        const parcel *one = &sampler->parcels[i];
        double *values = sampler->values + (ptrdiff_t)one->first * sampler->width;
        if (one->incoming)
            MPI_Irecv(values, one->count * sampler->width, MPI_DOUBLE, one->rank, TAG,
                      sampler->comm, &sampler->requests[i]);
        else
            MPI_Isend(values, one->count * sampler->width, MPI_DOUBLE, one->rank, TAG,
                      sampler->comm, &sampler->requests[i]);
    }
    MPI_Waitall(sampler->parcel_count, sampler->requests, MPI_STATUSES_IGNORE);
}

double *shtc_sampler_take(shtc_sampler *sampler, double *values) {
    read_own_points(sampler);
    trade(sampler);
    for (int i = 0; i < sampler->home_count; i++) {
        const term *terms = sampler->terms + (ptrdiff_t)i * sampler->tap_count;
        for (int v = 0; v < sampler->width; v += 2) { /* in pairs, which the compiler packs */
            double sum[2] = {0};
            for (const term *one = terms; one < terms + sampler->tap_count; one++)
                for (int k = 0; k < 2; k++)
                    sum[k] += one->weight *
                              sampler->values[(ptrdiff_t)one->errand * sampler->width + v + k];
            *values++ = sum[0];
            *values++ = sum[1];
        }
    }
    return values;
}
