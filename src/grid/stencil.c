#include "grid/stencil.h"

#include <math.h>
#include <string.h>

static const double CENTRAL[SHTC_MAX_REACH][SHTC_MAX_REACH] = {
    {1.0 / 2},
    {2.0 / 3, -1.0 / 12},
    {3.0 / 4, -3.0 / 20, 1.0 / 60},
    {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280}};

static const double STAGGERED[SHTC_MAX_REACH][SHTC_MAX_REACH] = {
    {1},
    {9.0 / 8, -1.0 / 24},
    {75.0 / 64, -25.0 / 384, 3.0 / 640},
    {1225.0 / 1024, -245.0 / 3072, 49.0 / 5120, -5.0 / 7168}};

/* From the result to either point of pair l, in cells. */
static double pair_distance(const shtc_stencil *stencil, int l) {
    return stencil->staggered ? l + 0.5 : l + 1;
}

static double stiffness_of(const shtc_stencil *stencil) {
    enum { SAMPLES = 512 };
    double largest = 0;
    for (int i = 1; i <= SAMPLES; i++)
        largest = fmax(largest, shtc_stencil_difference_symbol(stencil, M_PI * i / SAMPLES));
    return stencil->staggered ? largest / 2 : largest;
}

shtc_stencil shtc_stencil_of(const shtc_domain *domain, int order, bool staggered) {
    shtc_stencil stencil = {
        .dimension = domain->dimension, .reach = order / 2, .staggered = staggered};
    const bool is_point = shtc_domain_cell_count(domain) == 1; /* its size then sets the step */
    for (int axis = 0; axis < domain->dimension; axis++) {
        if (domain->cells[axis] > 1 || is_point)
            stencil.inverse_spacing[axis] = 1 / shtc_domain_spacing(domain, axis);
        stencil.inverse_least_spacing =
            fmax(stencil.inverse_least_spacing, stencil.inverse_spacing[axis]);
    }
    const int row = order <= 2 ? 0 : order / 2 - 1;
    for (int l = 0; l < SHTC_MAX_REACH; l++) {
        stencil.difference[l] = staggered ? STAGGERED[row][l] : CENTRAL[row][l];
        stencil.interpolation[l] = stencil.difference[l] * pair_distance(&stencil, l);
    }
    stencil.stiffness = stiffness_of(&stencil);
    return stencil;
}

double shtc_stencil_difference_symbol(const shtc_stencil *stencil, double theta) {
    double symbol = 0;
    for (int l = 0; l < stencil->reach; l++)
        symbol += 2 * stencil->difference[l] * sin(pair_distance(stencil, l) * theta);
    return symbol;
}

double shtc_stencil_interpolation_symbol(const shtc_stencil *stencil, double theta) {
    double symbol = 0;
    for (int l = 0; l < stencil->reach; l++)
        symbol += 2 * stencil->interpolation[l] * cos(pair_distance(stencil, l) * theta);
    return symbol;
}

/* factor * d(f)/d(axis). Staggered, the result at i lies between f[i] and f[i + 1] on each axis. */
typedef struct {
    const double *f;
    double factor;
    int axis;
    ptrdiff_t along, across[2]; /* strides: of the axis, and of the grid's other axes */
} term;

typedef struct {
    const shtc_stencil *stencil;
    term terms[3];
    int term_count, count;
    const double *mask;
    double *out;
} job;

/* The inlined kernels below take their loop bounds as constants, so that those loops unroll. */

SHTC_INLINE void central(const job *work, int terms, int reach) {
    const job in = *work;
    double weight[3][SHTC_MAX_REACH];
    for (int t = 0; t < terms; t++)
        for (int l = 0; l < reach; l++)
            weight[t][l] = in.terms[t].factor * in.stencil->difference[l];
    SHTC_FOR_LANES(i, in.count) {
        double sum = -0.0; /* adding to which is no operation */
        SHTC_UNROLL for (int t = 0; t < terms; t++) {
            const double *f = in.terms[t].f + i;
            const ptrdiff_t along = in.terms[t].along;
            SHTC_UNROLL for (int l = 0; l < reach; l++) {
                sum += weight[t][l] * (f[(l + 1) * along] - f[-(l + 1) * along]);
            }
        }
        in.out[i] = in.mask[i] != 0 ? sum : 0;
    }
}

SHTC_INLINE double corner_term(const term *one, ptrdiff_t i, int dimension) {
    const ptrdiff_t strides[3] = {one->along, one->across[0], one->across[1]};
    return one->factor / (1 << (dimension - 1)) *
           shtc_corner_jumps(one->f + i, strides, 0, dimension);
}

/* Staggered order 2. */
SHTC_INLINE void corners(const job *work, int terms, int dimension) {
    const job in = *work;
    SHTC_FOR_LANES(i, in.count) {
        double sum = -0.0;
        SHTC_UNROLL for (int t = 0; t < terms; t++) {
            sum += corner_term(&in.terms[t], i, dimension);
        }
        in.out[i] = in.mask[i] != 0 ? sum : 0;
    }
}

typedef enum { DIFFERENCE, MEAN, MEAN_OF_X_JUMPS } pairing;

/* out += scale * sum_l weight[l] * (f[(l + 1) * stride] +- f[-l * stride]) */
SHTC_INLINE void add_pairs(double *out, const double *f, int count, ptrdiff_t stride, pairing kind,
                           double scale, const double *weights, int reach) {
    double weight[SHTC_MAX_REACH];
    for (int l = 0; l < reach; l++)
        weight[l] = scale * weights[l];
    SHTC_FOR_LANES(i, count) {
        double sum = out[i];
        SHTC_UNROLL for (int l = 0; l < reach; l++) {
            const double *high = f + i + (l + 1) * stride, *low = f + i - l * stride;
            if (kind == MEAN_OF_X_JUMPS)
                sum += weight[l] * ((high[1] - high[0]) + (low[1] - low[0]));
            else
                sum += weight[l] * (kind == MEAN ? *high + *low : *high - *low);
        }
        out[i] = sum;
    }
}

/* Adds the part of a term that acts across x. For d/dx that starts with the jump along x. */
SHTC_INLINE void add_across_x(const shtc_stencil *stencil, const term *one, int count, int reach,
                              double *out) {
    const double *mean = stencil->interpolation;
    const int layers = stencil->dimension == 3 ? 2 * reach : 1;
    for (int layer = 0; layer < layers; layer++) {
        const int l = layer / 2;
        const double *f = one->f - SHTC_LANES + (layer % 2 ? l + 1 : -l) * one->across[1];
        const double scale = layers == 1 ? one->factor : one->factor * mean[l];
        if (one->axis == 0)
            add_pairs(out, f, count, one->across[0], MEAN_OF_X_JUMPS, scale, mean, reach);
        else
            add_pairs(out, f, count, one->along, DIFFERENCE, scale, stencil->difference, reach);
    }
}

/* Staggered, above order 2: first across x into two rows with margins, then along them. */
SHTC_INLINE void tensor_product(const job *work, int reach) {
    const job in = *work;
    const int wide = in.count + 2 * SHTC_LANES;
    _Alignas(64) double partial[2][SHTC_MAX_SPAN + 2 * SHTC_LANES]; /* of d/dx, and of the rest */
    memset(partial[0], 0, (size_t)wide * sizeof(double));
    memset(partial[1], 0, (size_t)wide * sizeof(double));
    for (int t = 0; t < in.term_count; t++)
        add_across_x(in.stencil, &in.terms[t], wide, reach, partial[in.terms[t].axis != 0]);

    /* f[l + 1] - f[-l] is the sum of the jumps between them. */
    double jump_weight[SHTC_MAX_REACH + 1] = {0}, mean[SHTC_MAX_REACH];
    for (int l = reach - 1; l >= 0; l--) {
        jump_weight[l] = jump_weight[l + 1] + in.stencil->difference[l];
        mean[l] = in.stencil->interpolation[l];
    }
    const double *jumps = partial[0] + SHTC_LANES, *rest = partial[1] + SHTC_LANES;
    SHTC_FOR_LANES(i, in.count) {
        double sum = jump_weight[0] * jumps[i];
        SHTC_UNROLL for (int l = 1; l < reach; l++) {
            sum += jump_weight[l] * (jumps[i + l] + jumps[i - l]);
        }
        SHTC_UNROLL for (int l = 0; l < reach; l++) {
            sum += mean[l] * (rest[i + l + 1] + rest[i - l]);
        }
        in.out[i] = in.mask[i] != 0 ? sum : 0;
    }
}

SHTC_INLINE void along_line(const job *work, int reach) {
    const job in = *work;
    memset(in.out, 0, (size_t)in.count * sizeof(double));
    add_pairs(in.out, in.terms[0].f, in.count, 1, DIFFERENCE, in.terms[0].factor,
              in.stencil->difference, reach);
    SHTC_FOR_LANES(i, in.count) {
        in.out[i] = in.mask[i] != 0 ? in.out[i] : 0;
    }
}

SHTC_INLINE void with_terms(const job *work, int terms, int reach) {
    if (!work->stencil->staggered)
        central(work, terms, reach);
    else if (work->stencil->dimension == 3)
        corners(work, terms, 3);
    else if (work->stencil->dimension == 2)
        corners(work, terms, 2);
    else
        corners(work, terms, 1);
}

SHTC_INLINE void with_reach(const job *work, int reach) {
    if (reach > 1 && work->stencil->staggered && work->stencil->dimension == 1)
        along_line(work, reach);
    else if (reach > 1 && work->stencil->staggered)
        tensor_product(work, reach);
    else if (work->term_count == 1)
        with_terms(work, 1, reach);
    else if (work->term_count == 2)
        with_terms(work, 2, reach);
    else
        with_terms(work, 3, reach);
}

SHTC_KERNEL static void run(const job *work) {
    if (work->stencil->reach == 1)
        with_reach(work, 1);
    else if (work->stencil->reach == 2)
        with_reach(work, 2);
    else if (work->stencil->reach == 3)
        with_reach(work, 3);
    else
        with_reach(work, 4);
}

void shtc_stencil_apply(const shtc_stencil *stencil, const shtc_operator_row *row,
                        const shtc_field *in, int shift, double scale, const shtc_span *span,
                        double *out) {
    const ptrdiff_t *grid_stride = in->grid->layout.stride;
    const ptrdiff_t y = stencil->dimension > 1 ? grid_stride[1] : 0;
    const ptrdiff_t z = stencil->dimension > 2 ? grid_stride[2] : 0;
    const ptrdiff_t across[3][2] = {{y, z}, {1, z}, {1, y}};
    const bool to_vertices = stencil->staggered && in->place == SHTC_CELLS;
    shtc_rows source = shtc_field_rows(in, span);
    source.base -= to_vertices ? 1 + y + z : 0;

    job work;
    work.stencil = stencil;
    work.term_count = 0;
    work.count = span->count;
    work.mask = span->mask[to_vertices ? SHTC_VERTICES : SHTC_CELLS];
    work.out = out;
    for (int axis = 0; axis < stencil->dimension && axis < 3; axis++)
        if (row->sign[axis] != 0)
            work.terms[work.term_count++] =
                (term){shtc_row(source, row->source[axis] + shift),
                       scale * row->sign[axis] * stencil->inverse_spacing[axis],
                       axis,
                       grid_stride[axis],
                       {across[axis][0], across[axis][1]}};
    if (work.term_count == 0)
        memset(out, 0, (size_t)span->count * sizeof *out);
    else
        run(&work);
}
