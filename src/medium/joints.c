#include "medium/joints.h"

#include <math.h>

#include "grid/halo.h"

enum { BISECTIONS = 50 };

/* Of the largest C that is safe with a wide interpolation, so much is used. */
static const double MARGIN = 0.95;

shtc_stencil shtc_rest_stencil(const shtc_stencil *stencil, const shtc_rest *rest) {
    shtc_stencil own = *stencil;
    own.reach = rest->is_of_interfaces ? 1 : own.reach;
    own.interpolation[0] = rest->is_of_interfaces ? 0.5 : own.interpolation[0];
    return own;
}

static bool are_apart(const shtc_joints *joints, int i, int j) {
    return joints->stencil->is_yee &&
           shtc_yee_are_apart(joints->smoothing->system, i, j, joints->stencil->dimension);
}

bool shtc_joints_hold(const shtc_joints *joints, const shtc_block_material *row) {
    return row->definition == SHTC_AN_ENTRY && are_apart(joints, row->entry[0], row->entry[1]);
}

/* From a component's points to the common ones. */
typedef struct {
    shtc_stencil stencil;
    shtc_offset from, to;
    double magnitude; /* the sum of those of its weights */
} interpolation;

static interpolation interpolation_of(const shtc_joints *joints, int component) {
    const shtc_system *system = joints->smoothing->system;
    const shtc_rest *rest = &joints->block->yee.rests[shtc_half_of(system, component)];
    const int dimension = joints->stencil->dimension;
    interpolation way = {shtc_rest_stencil(joints->stencil, rest),
                         shtc_yee_offset(system, component, dimension),
                         shtc_offset_within(shtc_offset_of(rest->place), dimension), 1};
    double along_one = 0;
    for (int l = 0; l < way.stencil.reach; l++)
        along_one += 2 * fabs(way.stencil.interpolation[l]);
    for (int axis = 0; axis < dimension; axis++)
        way.magnitude *= (way.from ^ way.to) >> axis & 1U ? along_one : 1;
    return way;
}

static bool is_safe(const shtc_joints *joints, const shtc_cluster *cluster,
                    const shtc_dense *correlation, const double *magnitudes, double share) {
    shtc_dense trial;
    trial.size = cluster->size;
    for (int i = 0; i < cluster->size; i++)
        for (int j = 0; j < cluster->size; j++)
            trial.at[i][j] = correlation->at[i][j] *
                             (are_apart(joints, cluster->components[i], cluster->components[j])
                                  ? share / MARGIN * magnitudes[i] * magnitudes[j]
                                  : 1);
    return shtc_dense_is_positive(&trial);
}

static double safe_share(const shtc_joints *joints, const shtc_cluster *cluster,
                         const shtc_dense *correlation) {
    double magnitudes[SHTC_MAX_COMPONENTS], low = 0, high = 1;
    bool is_wide = false;
    for (int i = 0; i < cluster->size; i++) {
        magnitudes[i] = interpolation_of(joints, cluster->components[i]).magnitude;
        is_wide |= magnitudes[i] > 1;
    }
    if (!is_wide || is_safe(joints, cluster, correlation, magnitudes, 1))
        return 1;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (low + high) / 2;
        *(is_safe(joints, cluster, correlation, magnitudes, middle) ? &low : &high) = middle;
    }
    return low;
}

void shtc_joints_correlate(const shtc_joints *joints, const shtc_cluster *cluster,
                           shtc_dense *hessian) {
    shtc_dense correlation;
    correlation.size = cluster->size;
    for (int i = 0; i < cluster->size; i++)
        for (int j = 0; j < cluster->size; j++) {
            const double square = hessian->at[i][i] * hessian->at[j][j];
            correlation.at[i][j] = square > 0 ? hessian->at[i][j] / sqrt(square) : 0;
        }
    const double share = safe_share(joints, cluster, &correlation);
    for (int i = 0; i < cluster->size; i++)
        for (int j = 0; j < cluster->size; j++)
            if (are_apart(joints, cluster->components[i], cluster->components[j]))
                hessian->at[i][j] = share * correlation.at[i][j];
}

typedef struct {
    int count;
    ptrdiff_t shifts[2 * SHTC_MAX_REACH];
    double weights[2 * SHTC_MAX_REACH];
} taps;

/* The halo mirrors about vertices, which does not suit the rows that lie between them. */
static taps taps_along(const interpolation *way, const shtc_grid *grid, int axis, int index) {
    if (!((way->from ^ way->to) >> axis & 1U))
        return (taps){1, {0}, {1}};
    const int from_cells = !(way->from >> axis & 1U), last = 2 * grid->domain.cells[axis];
    taps own = {.count = 2 * way->stencil.reach};
    for (int t = 0; t < own.count; t++) {
        int other = index - from_cells + (t % 2 ? t / 2 + 1 : -(t / 2));
        if (!shtc_domain_is_periodic(&grid->domain, axis))
            other = other < 0                       ? -other - from_cells
                    : 2 * other + from_cells > last ? last - other - from_cells
                                                    : other;
        own.shifts[t] = (other - index) * grid->layout.stride[axis];
        own.weights[t] = fabs(way->stencil.interpolation[t / 2]);
    }
    return own;
}

static double harmonic_mean(const interpolation *way, const shtc_grid *grid, const int index[3],
                            const double *own) {
    const taps x = taps_along(way, grid, 0, index[0]), y = taps_along(way, grid, 1, index[1]),
               z = taps_along(way, grid, 2, index[2]);
    double sum = 0;
    for (int k = 0; k < z.count; k++)
        for (int j = 0; j < y.count; j++)
            for (int i = 0; i < x.count; i++)
                sum += x.weights[i] * y.weights[j] * z.weights[k] /
                       own[x.shifts[i] + y.shifts[j] + z.shifts[k]];
    return sum > 0 ? way->magnitude / sum : 0;
}

static int list_rows(const shtc_joints *joints, int component, int *rows) {
    int count = 0;
    for (int m = 0; m < joints->block->material_count; m++) {
        const shtc_block_material *row = &joints->block->materials[m];
        if (shtc_joints_hold(joints, row) &&
            (row->entry[0] == component || row->entry[1] == component))
            rows[count++] = m;
    }
    return count;
}

static int diagonal_row(const shtc_joints *joints, int component, shtc_offset offset) {
    const shtc_block_material wanted =
        shtc_entry_material(joints->smoothing->entries[component][component], offset);
    return shtc_block_find_material(joints->block, &wanted);
}

static void scale_by_root(const shtc_joints *joints, int component, const unsigned char *marks,
                          const shtc_field *materials, const shtc_field *diagonal) {
    int rows[SHTC_MAX_COMPONENTS];
    const int count = list_rows(joints, component, rows);
    if (count == 0)
        return;
    const interpolation way = interpolation_of(joints, component);
    shtc_field_copy(materials, diagonal_row(joints, component, way.from), diagonal, 0, 1);
    shtc_halo_exchange(&(shtc_halo_part){diagonal, 0, 1, NULL});
    SHTC_FOR_SPANS(span, materials->grid) {
        for (int i = 0, index[3]; i < span->count; i++) {
            if (!(marks[span->plain_offset + i] >> way.to & 1U))
                continue;
            shtc_grid_locate(materials->grid, span, materials->place, i, index);
            const double root = sqrt(harmonic_mean(&way, materials->grid, index,
                                                   shtc_field_rows(diagonal, span).base + i));
            for (int r = 0; r < count; r++)
                shtc_row(shtc_field_rows(materials, span), rows[r])[i] *= root;
        }
    }
}

shtc_status shtc_joints_scale(const shtc_joints *joints, const unsigned char *marks,
                              const shtc_field *materials, shtc_error *error) {
    shtc_field diagonal = {0};
    const shtc_status status = shtc_agree(
        materials->grid->team.comm,
        shtc_field_create(materials->grid, materials->place, SHTC_HALOED, 1, &diagonal, error),
        error);
    for (int c = 0; status == SHTC_OK && c < joints->block->size; c++)
        scale_by_root(joints, c, marks, materials, &diagonal);
    shtc_field_destroy(&diagonal);
    return status;
}
