#include "analysis/grid_scale.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/finding.h"
#include "analysis/highpass.h"
#include "analysis/interior.h"
#include "analysis/wave_energy.h"
#include "base/rounding.h"
#include "base/vector.h"

int64_t shtc_grid_scale_bytes(const shtc_domain *domain, const shtc_partition *partition,
                              int halo) {
    const shtc_layout layout = shtc_grid_largest_layout(domain, partition, halo);
    return 2 * layout.plain_points;
}

shtc_status shtc_grid_scale_create(const shtc_state *state, shtc_grid_scale *gauge,
                                   shtc_error *error) {
    gauge->state = state;
    shtc_status status = SHTC_OK;
    for (int b = 0; status == SHTC_OK && b < state->block_count; b++)
        if (!(gauge->interior[b] = malloc((size_t)state->grid->layout.plain_points)))
            status = shtc_fail_memory(error);
    return shtc_agree(state->grid->team.comm, status, error);
}

void shtc_grid_scale_destroy(shtc_grid_scale *gauge) {
    free(gauge->interior[0]);
    free(gauge->interior[1]);
}

/* The run of a block's components that takes in all whose factor is not zero. */
static shtc_halo_part part_of(const shtc_state *state, int b, const double *factor) {
    int first = 0, end = state->block[b]->size;
    while (first < end && factor[first] == 0)
        first++;
    while (first < end && factor[end - 1] == 0)
        end--;
    return (shtc_halo_part){&state->scratch[b], first, end - first, NULL};
}

static void filter_twice(shtc_halo_part part, const double *factor) {
    for (int pass = 0; pass < 2; pass++) {
        shtc_halo_exchange(&part);
        for (int c = part.first; c < part.first + part.count; c++)
            if (factor[c] != 0)
                shtc_highpass_in_place(part.field, c);
    }
    shtc_halo_exchange(&part);
}

/* Of the energy, with the weights s^4, s^5 and s^6. */
typedef struct {
    double fourth, fifth, sixth;
} moments;

/* Unlike a choice, this gives the compiler no branch to move the loads into. */
SHTC_INLINE double masked(double value, int64_t mask) {
    union {
        double value;
        int64_t bits;
    } both = {value};
    both.bits &= mask;
    return both.value;
}

SHTC_KERNEL static void add_moments(int count, double factor, const double *weights,
                                    const unsigned char *interior, const double *twice,
                                    const double *thrice, double *density, moments *total) {
    double fourth = 0, fifth = 0, sixth = 0;
#pragma omp simd reduction(+ : fourth, fifth, sixth) simdlen(8)
    for (int i = 0; i < count; i++) {
        const int64_t mask = -(int64_t)interior[i]; /* padding may hold anything */
        const double weight = factor * weights[i];
        const double a = masked(twice[i], mask), b = masked(thrice[i], mask);
        fourth += weight * a * a;
        fifth += weight * a * b;
        sixth += weight * b * b;
        density[i] += weight * a * b;
    }
    *total = (moments){total->fourth + fourth, total->fifth + fifth, total->sixth + sixth};
}

/* From the scratch, which is filtered twice. `density` gets each point's part of the fifth. */
static void add_span(const shtc_grid_scale *gauge, const shtc_span *span, double *density,
                     moments *sums) {
    const shtc_state *state = gauge->state;
    SHTC_SPAN_ROWS(weights, SHTC_WEIGHT_ROWS);
    SHTC_SPAN_ROWS(thrice, 1);
    memset(density, 0, (size_t)span->count * sizeof *density);
    for (int c = 0, weighed = -1; c < state->system->component_count; c++) {
        const int b = shtc_state_block_of(state, c), index = c - state->block[b]->first;
        if (gauge->factors[c] == 0)
            continue;
        if (weighed != b)
            shtc_wave_energy_weigh(state, weighed = b, span, weights);
        shtc_highpass(&state->scratch[b], index, span, thrice.base);
        add_moments(span->count, gauge->factors[c], shtc_wave_energy_row(state, weights, c),
                    gauge->interior[b] + span->plain_offset,
                    shtc_row(shtc_field_rows(&state->scratch[b], span), index), thrice.base,
                    density, sums);
    }
}

/* Of the duals in the state's scratch. */
static moments measure_moments(const shtc_grid_scale *gauge) {
    const shtc_state *state = gauge->state;
    for (int b = 0; b < state->block_count; b++) {
        const double *factors = gauge->factors + state->block[b]->first;
        filter_twice(part_of(state, b, factors), factors);
    }
    moments sums = {0};
    SHTC_SPAN_ROWS(density, 1);
    SHTC_FOR_SPANS(span, state->grid) {
        add_span(gauge, span, density.base, &sums);
    }
    shtc_team_add(&state->grid->team, (double *)&sums, 3);
    return sums;
}

/* The least that a half's energy is taken to be. */
static double least_energy(const shtc_state *state, const double peaks[2], double background) {
    const double work = fmax(state->largest_work, fabs(state->layer_loss));
    /* What sources gave or layers took was in waves, even if no measurement saw it in this half. */
    const double seen = fmin(work, peaks[0] + peaks[1]) / 2;
    /* Or in either, if rows are rare; but on a background most of the work is not the waves'. */
    const double unseen = work > 0 ? 1e-3 * work * (work / (work + 4 * background)) : 0;
    const double round_off = 1e-22 * (background + peaks[0] + peaks[1]) + 1e-250;
    return fmax(fmax(seen, unseen), round_off);
}

static shtc_short_waves interpret(const shtc_stencil *stencil, moments sums, double whole) {
    const double share = (6 * sums.fifth - 5 * sums.sixth) / whole, s = sums.fifth / sums.fourth;
    shtc_short_waves waves = {.share = shtc_rounded(fmin(fmax(share, 0), 1), 3)};
    if (!(s > 0 && s < 1))
        return waves;
    const double theta = 2 * asin(sqrt(s));
    waves.band_share = shtc_rounded(sums.fourth / whole / pow(s, 4), 3);
    waves.band_cells = shtc_rounded(2 * M_PI / theta, 3);
    waves.band_error = shtc_rounded(1 - shtc_stencil_difference_symbol(stencil, theta) / theta, 3);
    return waves;
}

shtc_short_waves shtc_grid_scale_measure(shtc_grid_scale *gauge, double peaks[2]) {
    const shtc_state *state = gauge->state;
    for (int b = 0; !gauge->has_interior && b < state->block_count; b++)
        shtc_interior_mark(state, b, gauge->interior[b]);
    gauge->has_interior = true;
    const shtc_wave_energy energy = shtc_wave_energy_measure(state);
    for (int half = 0; half < 2; half++)
        peaks[half] = fmax(peaks[half], shtc_rounded(energy.half[half], 4));
    /* At the start nothing tells a static field from a wave. */
    const bool both = state->step == 0 || state->system->is_fluid || state->system->not_staggered;
    const shtc_half half = peaks[1] < peaks[0] ? SHTC_HALF_B : SHTC_HALF_A;
    for (int c = 0; c < state->system->component_count; c++)
        gauge->factors[c] = energy.factor[c] * (both || shtc_half_of(state->system, c) == half);
    const double whole = fmax(both ? peaks[0] + peaks[1] : peaks[half],
                              least_energy(state, peaks, energy.background));
    return interpret(&state->stencil, measure_moments(gauge), whole);
}

/* The first that is near the strongest, since round-off would choose among symmetric places. */
void shtc_grid_scale_locate(const shtc_grid_scale *gauge, int index[3]) {
    shtc_grid *grid = gauge->state->grid;
    double strongest = 0;
    SHTC_SPAN_ROWS(row, 1);
    double *density = row.base;
    SHTC_FOR_SPANS(span, grid) {
        add_span(gauge, span, density, &(moments){0});
        strongest = fmax(strongest, shtc_vector_max(span->count, span->mask[SHTC_CELLS], density));
    }
    shtc_team_max(&grid->team, &strongest, 1);
    shtc_finding found = {0};
    SHTC_FOR_SPANS(span, grid) {
        add_span(gauge, span, density, &(moments){0});
        for (int i = 0; i < span->count; i++)
            if (span->mask[SHTC_CELLS][i] != 0 && fabs(density[i]) >= 0.9 * strongest)
                shtc_finding_note(&found, grid, span, SHTC_CELLS, i);
    }
    (void)shtc_finding_first(&found, grid, index);
}
