#include "model/laminate.h"

#include <math.h>

/* What is left of a unit vector that depends on others, squared, is below this. */
static const double ROUNDING = 1e-20;

static double dot(int size, const double *a, const double *b) {
    double sum = 0;
    for (int i = 0; i < size; i++)
        sum += a[i] * b[i];
    return sum;
}

static void normalise(int size, const double *vector, double *unit) {
    const double square = dot(size, vector, vector), scale = square > 0 ? 1 / sqrt(square) : 0;
    for (int i = 0; i < size; i++)
        unit[i] = scale * vector[i];
}

static void project_out(int size, const double *unit, int count, shtc_dense *vectors) {
    for (int v = 0; v < count; v++) {
        const double overlap = dot(size, unit, vectors->at[v]);
        for (int i = 0; i < size; i++)
            vectors->at[v][i] -= overlap * unit[i];
    }
}

/* Gram and Schmidt, with the longest vector first. Returns how many rows the basis has then. */
static int extend(shtc_dense *basis, int rows, int count, shtc_dense *vectors) {
    const int size = basis->size;
    for (int row = 0; row < rows; row++)
        project_out(size, basis->at[row], count, vectors);
    for (; rows < size; rows++) {
        int longest = -1;
        double greatest = ROUNDING;
        for (int v = 0; v < count; v++) {
            const double square = dot(size, vectors->at[v], vectors->at[v]);
            longest = square > greatest ? v : longest;
            greatest = square > greatest ? square : greatest;
        }
        if (longest < 0)
            break;
        normalise(size, vectors->at[longest], basis->at[rows]);
        project_out(size, basis->at[rows], count, vectors);
    }
    return rows;
}

/* Those of N that are not zero within the cluster, at unit length. Returns their number. */
static int list_columns(const shtc_system *system, const shtc_cluster *cluster,
                        const double normal[3], shtc_dense *columns) {
    const shtc_term *term = system->derivatives.terms;
    int count = 0, slots[SHTC_MAX_COMPONENTS];
    uint64_t seen = 0;
    for (int t = 0, i = 0; t < system->derivatives.term_count; t++) {
        while (i < cluster->size && cluster->components[i] < term[t].row)
            i++;
        if (i >= cluster->size || cluster->components[i] != term[t].row)
            continue;
        if (!(seen >> term[t].column & 1U)) {
            seen |= (uint64_t)1 << term[t].column;
            for (int k = 0; k < cluster->size; k++)
                columns->at[count][k] = 0;
            slots[term[t].column] = count++;
        }
        columns->at[slots[term[t].column]][i] += term[t].coefficient * normal[term[t].axis];
    }
    for (int c = 0; c < count; c++)
        normalise(cluster->size, columns->at[c], columns->at[c]);
    return count;
}

void shtc_laminate_begin(shtc_laminate *laminate, const shtc_system *system,
                         const shtc_cluster *cluster, const double normal[3]) {
    shtc_dense vectors;
    const int size = laminate->basis.size = cluster->size;
    const int count = list_columns(system, cluster, normal, &vectors);
    laminate->rank = extend(&laminate->basis, 0, count, &vectors);
    shtc_dense_clear(&vectors, size);
    for (int i = 0; i < size; i++)
        vectors.at[i][i] = 1;
    (void)extend(&laminate->basis, laminate->rank, size, &vectors);
    shtc_dense_clear(&laminate->sum, size);
    laminate->is_sound = true;
}

void shtc_laminate_add(shtc_laminate *laminate, double weight, const shtc_dense *hessian) {
    shtc_dense layer;
    shtc_dense_rotate(hessian, &laminate->basis, false, &layer);
    laminate->is_sound &= shtc_dense_transform(&layer, laminate->rank, 1);
    shtc_dense_add(&laminate->sum, weight, &layer);
}

bool shtc_laminate_finish(shtc_laminate *laminate, shtc_dense *hessian) {
    if (!laminate->is_sound || !shtc_dense_transform(&laminate->sum, laminate->rank, -1))
        return false;
    shtc_dense_rotate(&laminate->sum, &laminate->basis, true, hessian);
    return shtc_dense_transform(&laminate->sum, laminate->sum.size, 1);
}
