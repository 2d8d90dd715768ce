#include "analysis/sampler.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/taps.h"
#include "scheme/fdtd/duals.h"

enum { TAG = 1 };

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
    shtc_offset offset;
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

    term *terms; /* by position at home, and tap */
    int home_count, tap_count;
};

static int block_at(const shtc_state *state, shtc_offset offset) {
    return state->stencil.staggered && offset != 0;
}

shtc_set shtc_sampler_components(const shtc_state *state, shtc_offset offset) {
    shtc_set components = 0;
    for (int c = 0; c < state->system->component_count; c++)
        components |= shtc_state_offset_of(state, c) == offset ? shtc_set_of(c, 1) : 0;
    return components;
}

static shtc_taps taps_of(const shtc_state *state, shtc_offset offset, const double position[3]) {
    return shtc_taps_around(&state->grid->domain, state->block[block_at(state, offset)]->place,
                            offset, 2 * state->stencil.reach, position);
}

static int owner_of(const shtc_grid *grid, shtc_tap tap) {
    return shtc_partition_owner(&grid->partition, &grid->domain, tap.index);
}

int shtc_sampler_home(const shtc_state *state, shtc_offset offset, const double position[3]) {
    const shtc_taps taps = taps_of(state, offset, position);
    return owner_of(state->grid, shtc_taps_at(&taps, 0));
}

static errand errand_of(const shtc_grid *grid, const shtc_taps *taps, int number) {
    const shtc_tap tap = shtc_taps_at(taps, number);
    return (errand){owner_of(grid, shtc_taps_at(taps, 0)),
                    owner_of(grid, tap),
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
static void list_errands(shtc_sampler *sampler, int count, const double *positions) {
    const shtc_grid *grid = sampler->state->grid;
    const shtc_box *owned = &grid->owned[sampler->state->block[sampler->block]->place];
    sampler->errand_count = 0;
    for (int i = 0; i < count; i++) {
        const shtc_taps taps = taps_of(sampler->state, sampler->offset, positions + 3 * i);
        sampler->tap_count = taps.count;
        for (int t = shtc_taps_meet(&taps, owned) ? 0 : taps.count; t < taps.count; t++) {
            const errand one = errand_of(grid, &taps, t);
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

static void list_terms(shtc_sampler *sampler, int count, const double *positions) {
    const shtc_grid *grid = sampler->state->grid;
    term *next = sampler->terms;
    for (int i = 0; i < count; i++) {
        const shtc_taps taps = taps_of(sampler->state, sampler->offset, positions + 3 * i);
        if (errand_of(grid, &taps, 0).home != grid->team.rank)
            continue;
        sampler->home_count++;
        for (int t = 0; t < taps.count; t++) {
            const errand wanted = errand_of(grid, &taps, t);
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
            sampler->locations[e] =
                locate(grid, sampler->state->block[sampler->block]->place, one->index, span);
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

static bool build(shtc_sampler *sampler, int count, const double *positions) {
    list_errands(sampler, count, positions);
    sampler->errands = calloc((size_t)sampler->errand_count + 1, sizeof(errand));
    sampler->terms = calloc((size_t)sampler->errand_count + 1, sizeof(term));
    if (!sampler->errands || !sampler->terms)
        return false;
    list_errands(sampler, count, positions);
    sort_errands(sampler);
    const size_t most = (size_t)sampler->errand_count + 1;
    sampler->locations = calloc(most, sizeof(location));
    sampler->values = calloc(most * (size_t)sampler->width, sizeof(double));
    sampler->parcels = calloc(most, sizeof(parcel));
    sampler->requests = calloc(most, sizeof(MPI_Request));
    if (!sampler->locations || !sampler->values || !sampler->parcels || !sampler->requests)
        return false;
    list_terms(sampler, count, positions);
    route_errands(sampler);
    return true;
}

shtc_sampler *shtc_sampler_create(const shtc_state *state, shtc_offset offset, int count,
                                  const double *positions, MPI_Comm comm) {
    shtc_sampler *sampler = calloc(1, sizeof *sampler);
    if (!sampler)
        return NULL;
    const shtc_set components = shtc_sampler_components(state, offset);
    *sampler = (shtc_sampler){
        state,       offset, components, block_at(state, offset), 2 * shtc_set_size(components),
        .comm = comm};
    if (build(sampler, count, positions))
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

/* Kernels work on SHTC_LANES points at once, and neighbouring errands share them. */
static void read_own_points(const shtc_sampler *sampler) {
    const shtc_state *state = sampler->state;
    const shtc_block *block = state->block[sampler->block];
    double room[SHTC_MAX_COMPONENTS * SHTC_LANES];
    const shtc_rows p = {room, SHTC_LANES};
    shtc_rows q = {0};
    location lanes = {0};
    for (int e = 0; e < sampler->errand_count; e++) {
        const location at = sampler->locations[e];
        const int lane = at.point % SHTC_LANES;
        if (!at.span)
            continue;
        if (at.span != lanes.span || at.point - lane != lanes.point) {
            lanes = (location){at.span, at.point - lane};
            q = shtc_rows_at(shtc_state_values(state, sampler->block, at.span), lanes.point);
            const shtc_rows materials = shtc_state_materials(state, sampler->block, at.span);
            shtc_block_gradient(block, SHTC_LANES, q, shtc_rows_at(materials, lanes.point), p);
            SHTC_FOR_SET(c, shtc_yee_joined(state->yee)) {
                memcpy(shtc_row(p, c),
                       shtc_row(shtc_field_rows(state->scratch, at.span), c) + lanes.point,
                       SHTC_LANES * sizeof(double));
            }
            shtc_block_gradient_to_dual(block, SHTC_LANES, p);
        }
        double *values = sampler->values + (ptrdiff_t)e * sampler->width;
        SHTC_FOR_SET(c, sampler->components) {
            values[0] = shtc_row(q, c - block->first)[lane];
            values[sampler->width / 2] = shtc_row(p, c - block->first)[lane];
            values++;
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
