/* Which entries of A* are zero, or equal, for all normals and materials. They are rational in both,
 * so one laminate without any coincidence shows it. */
#include <math.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/oblique.h"
#include "model/smoothing.h"
#include "model/yee.h"

static const double ROUNDING = 1e-12;

static void generic_normal(int dimension, double normal[3]) {
    for (int axis = 0; axis < 3; axis++)
        normal[axis] = axis < dimension ? SHTC_OBLIQUE[axis] : 0;
}

/* Each component has the label of the first in its cluster. */
static void label_clusters(const shtc_smoothing *smoothing, int *labels) {
    const int n = smoothing->hessian.size;
    shtc_cluster all = {.size = n};
    for (int i = 0; i < n; i++)
        labels[i] = all.components[i] = i;
    double normal[3];
    generic_normal(smoothing->dimension, normal);
    shtc_laminate laminate;
    shtc_laminate_begin(&laminate, smoothing->system, &all, normal);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++) {
            double projector = 0;
            for (int r = 0; r < laminate.rank; r++)
                projector += laminate.basis.at[r][i] * laminate.basis.at[r][j];
            if (smoothing->hessian.at[i][j] == SHTC_ZERO && fabs(projector) < ROUNDING)
                continue;
            const int a = labels[i], b = labels[j];
            for (int k = 0; k < n; k++)
                labels[k] = labels[k] == a || labels[k] == b ? (a < b ? a : b) : labels[k];
        }
}

/* As the derivatives of rho^1.4, rho log(rho) or m^2/rho are at zero. */
static bool is_singular(shtc_graph *graph, shtc_node root) {
    int *reached = shtc_graph_reach(graph, 1, &root);
    graph->out_of_memory |= !reached;
    bool found = false;
    for (shtc_node node = 0; reached && !found && node <= root; node++) {
        const shtc_graph_entry *entry = &graph->nodes[node];
        found = reached[node] && ((!entry->depends && !isfinite(entry->value)) ||
                                  (entry->op == SHTC_OP_POW && entry->operand[0] == SHTC_ZERO) ||
                                  (entry->op == SHTC_OP_DIVIDE && entry->operand[1] == SHTC_ZERO));
    }
    free(reached);
    return found;
}

static bool needs_laminates(shtc_smoothing *smoothing, const shtc_cluster *cluster) {
    bool varies = false;
    for (int i = 0; i < cluster->size; i++)
        for (int j = 0; j <= i; j++) {
            const shtc_node entry =
                smoothing->hessian.at[cluster->components[i]][cluster->components[j]];
            if (entry == SHTC_ZERO ? i == j : is_singular(&smoothing->graph, entry))
                return false;
            varies |= shtc_graph_depends(&smoothing->graph, entry, SHTC_ON_POSITION);
        }
    return varies;
}

/* Equal expressions get equal values, and the diagonal dominates. */
static void generic_layer(const shtc_smoothing *smoothing, const shtc_cluster *cluster, int layer,
                          shtc_dense *hessian) {
    hessian->size = cluster->size;
    for (int i = 0; i < cluster->size; i++)
        for (int j = 0; j < cluster->size; j++) {
            const shtc_node node =
                smoothing->hessian.at[cluster->components[i]][cluster->components[j]];
            const bool varies = shtc_graph_depends(&smoothing->graph, node, SHTC_ON_POSITION);
            const uint64_t bits = shtc_hash_mix(2 * (uint64_t)node + (varies && layer));
            const double value = 1 + ldexp((double)bits, -64);
            hessian->at[i][j] = node == SHTC_ZERO ? 0
                                : i == j          ? value
                                                  : value / (2 * cluster->size);
        }
}

static void generic_laminate(const shtc_smoothing *smoothing, shtc_cluster *cluster,
                             shtc_dense *whole) {
    double normal[3];
    shtc_laminate laminate;
    shtc_dense hessian;
    generic_normal(smoothing->dimension, normal);
    shtc_laminate_begin(&laminate, smoothing->system, cluster, normal);
    cluster->has_kernel = laminate.rank < cluster->size;
    for (int layer = 0; layer < 2; layer++) {
        generic_layer(smoothing, cluster, layer, &hessian);
        shtc_laminate_add(&laminate, 0.5, &hessian);
    }
    (void)shtc_laminate_finish(&laminate, &hessian);
    for (int i = 0; i < cluster->size; i++)
        for (int j = 0; j < cluster->size; j++)
            whole->at[cluster->components[i]][cluster->components[j]] = hessian.at[i][j];
}

/* An entry that joins two of Yee's offsets depends on the neighbours too, and shares no row. */
static int first_equal(const shtc_smoothing *smoothing, const shtc_dense *generic, int row,
                       int column) {
    for (int i = 0; i <= row; i++)
        for (int j = 0; j <= i; j++)
            if (fabs(generic->at[i][j] - generic->at[row][column]) < ROUNDING &&
                !shtc_yee_are_apart(smoothing->system, i, j, smoothing->dimension) &&
                !shtc_yee_are_apart(smoothing->system, row, column, smoothing->dimension))
                return i * SHTC_MAX_COMPONENTS + j;
    return row * SHTC_MAX_COMPONENTS + column;
}

void shtc_smoothing_find_pattern(shtc_smoothing *smoothing) {
    const int n = smoothing->hessian.size;
    int labels[SHTC_MAX_COMPONENTS];
    shtc_dense generic;
    label_clusters(smoothing, labels);
    shtc_dense_clear(&generic, n);
    for (int first = 0; first < n && !smoothing->system->is_fluid; first++) {
        shtc_cluster cluster = {0};
        for (int i = first; i < n; i++)
            if (labels[i] == first)
                cluster.components[cluster.size++] = i;
        if (!needs_laminates(smoothing, &cluster))
            continue;
        generic_laminate(smoothing, &cluster, &generic);
        for (int i = 0; i < cluster.size; i++)
            smoothing->cluster_of[cluster.components[i]] = smoothing->cluster_count;
        smoothing->clusters[smoothing->cluster_count++] = cluster;
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            smoothing->entries[i][j] = smoothing->entries[j][i] =
                fabs(generic.at[i][j]) < ROUNDING ? -1 : first_equal(smoothing, &generic, i, j);
}
