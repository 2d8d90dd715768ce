/* The STREAM triad a = b + s c on every rank at once. Prints the total in bytes a second, counted
 * as STREAM does: 24 for each element, and the best of several passes. */
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>

#include "base/rows.h"

enum { COUNT = (1 << 25) + 72, PASSES = 10, HUGE_PAGE = 2 << 20 };

/* A lone rank leaves out its wait for the core, as the times that it is compared with do. */
static double now(int ranks) {
    struct timespec time;
    clock_gettime(ranks == 1 ? CLOCK_THREAD_CPUTIME_ID : CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

SHTC_KERNEL static void triad(double *a, const double *b, const double *c) {
    SHTC_FOR_LANES(i, COUNT) {
        a[i] = b[i] + 3 * c[i];
    }
}

int main(int argc, char **argv) {
    int rank = 0, ranks = 1;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const size_t bytes = (3 * sizeof(double) * COUNT / HUGE_PAGE + 1) * HUGE_PAGE;
    double *a = aligned_alloc(HUGE_PAGE, bytes);
    if (!a)
        return MPI_Abort(MPI_COMM_WORLD, 1);
#ifdef MADV_HUGEPAGE
    (void)madvise(a, bytes, MADV_HUGEPAGE); /* as the solver does */
#endif
    for (int i = 0; i < 3 * COUNT; i++)
        a[i] = 1;
    double best = INFINITY;
    for (int pass = 0; pass < PASSES; pass++) {
        MPI_Barrier(MPI_COMM_WORLD);
        const double start = now(ranks);
        triad(a, a + COUNT, a + 2 * COUNT);
        MPI_Barrier(MPI_COMM_WORLD);
        best = fmin(best, now(ranks) - start);
    }
    if (rank == 0)
        printf("%.6g\n", 24.0 * COUNT * ranks / best);
    free(a);
    return MPI_Finalize();
}
