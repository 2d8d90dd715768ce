#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

#include "sweep/cache.h"
#include "sweep/plan.h"

enum { MOST_INSTRUCTIONS = 40000 }; /* a compiler would take minutes beyond this */

shtc_status shtc_backend_create(shtc_backend **backend, shtc_error *error) {
    if (!(*backend = calloc(1, sizeof **backend)))
        return shtc_fail_memory(error);
    (*backend)->spare.backend = *backend;
    return shtc_graph_create(&(*backend)->spare.graph, error);
}

static void free_room(shtc_backend *backend) {
    free(backend->buffers);
    free(backend->pointers);
    free(backend->scalars);
    free(backend->pitches);
    free(backend->is_written);
}

static void bind(shtc_backend *backend, shtc_machine_code *const *table) {
    for (shtc_sweep *sweep = backend->first; sweep; sweep = sweep->next)
        SHTC_FOR_KERNELS(kernel, sweep) {
            if (sweep->usage == SHTC_EVERY_STEP && kernel->stored.count > 0)
                kernel->machine_code = table ? *table++ : NULL;
        }
}

static void unload(shtc_backend *backend) {
    bind(backend, NULL);
    if (backend->library)
        (void)dlclose(backend->library);
    backend->library = NULL;
}

void shtc_backend_destroy(shtc_backend *backend) {
    if (!backend)
        return;
    unload(backend);
    while (backend->first) {
        shtc_sweep *sweep = backend->first;
        backend->first = sweep->next;
        shtc_sweep_release(sweep);
        free(sweep);
    }
    SHTC_FOR_ITEMS(chain, backend->chains) {
        shtc_chain_release(chain);
    }
    free(backend->chains.items);
    shtc_sweep_release(&backend->spare);
    free_room(backend);
    free(backend);
}

static size_t larger(size_t a, int b) {
    return a > (size_t)b ? a : (size_t)b;
}

/* A buffer's pages are touched only as far as its rows reach. */
shtc_status shtc_backend_finish(shtc_backend *backend, shtc_error *error) {
    if (backend->unpaired)
        return shtc_fail(error, SHTC_INTERNAL_ERROR, "the sweep %s has no like to stand in for it",
                         backend->unpaired->name);
    size_t rows = 1, buffers = 1, scalars = 1;
    for (shtc_sweep *sweep = backend->first; sweep && !backend->out_of_memory;
         sweep = sweep->next) {
        if (!sweep->finished)
            SHTC_TRY(shtc_sweep_finish(sweep, error));
        buffers = larger(buffers, sweep->buffer_count);
        scalars = larger(scalars, sweep->scalars.count);
        rows = larger(rows, sweep->rows.count);
    }
    for (shtc_sweep *sweep = backend->first; sweep; sweep = sweep->next)
        shtc_sweep_await_for_stand_ins(sweep);
    free_room(backend);
    backend->buffers = aligned_alloc(64, buffers * SHTC_BUFFER_POINTS * sizeof(double));
    backend->pointers = calloc(2 * rows, sizeof *backend->pointers);
    backend->scalars = calloc(scalars, sizeof *backend->scalars);
    backend->pitches = calloc(rows, sizeof *backend->pitches);
    backend->is_written = calloc(buffers, sizeof *backend->is_written);
    const bool has_room = backend->buffers && backend->pointers && backend->scalars &&
                          backend->pitches && backend->is_written;
    return has_room && !backend->out_of_memory ? SHTC_OK : shtc_fail_memory(error);
}

static shtc_status check_source(const shtc_text *source, int64_t instructions, shtc_error *why) {
    if (source->failed)
        return shtc_fail_memory(why);
    if (instructions <= MOST_INSTRUCTIONS)
        return SHTC_OK;
    return shtc_fail(why, SHTC_BAD_INPUT,
                     "its kernels have more than %d operations, too many to compile",
                     MOST_INSTRUCTIONS);
}

/* The widest vectors that this CPU has, or else any narrower ones that the cache holds. */
static shtc_status load(shtc_backend *backend, const char *source, bool may_build,
                        shtc_error *why) {
    const int widest = shtc_compiler_widest_level();
    shtc_status status = shtc_cache_obtain(source, widest, may_build, &backend->library, why);
    for (int level = widest - 1; status != SHTC_OK && level >= 0; level--)
        if (shtc_cache_obtain(source, level, false, &backend->library, &(shtc_error){0}) == SHTC_OK)
            status = SHTC_OK;
    return status;
}

static bool leads(MPI_Comm comm) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    return rank == 0;
}

/* Where nodes have caches of their own, or other CPUs, one rank of each compiles again. */
static shtc_status load_together(shtc_backend *backend, MPI_Comm comm, const char *source,
                                 shtc_error *why) {
    SHTC_TRY(shtc_agree(comm, leads(comm) ? load(backend, source, true, why) : SHTC_OK, why));
    MPI_Comm node;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    shtc_status status =
        leads(node) && !backend->library ? load(backend, source, true, why) : SHTC_OK;
    status = shtc_agree(node, status, why);
    MPI_Comm_free(&node);
    if (status == SHTC_OK && !backend->library)
        status = load(backend, source, false, why);
    return shtc_agree(comm, status, why);
}

static void fill_cache_for_others(const char *source) {
    for (int level = shtc_compiler_widest_level() - 1; level > 0; level--) {
        void *library = NULL;
        if (shtc_cache_obtain(source, level, true, &library, &(shtc_error){0}) == SHTC_OK)
            (void)dlclose(library);
    }
}

static void dump(const char *source) {
    const char *path = shtc_compiler_setting("SHTC_DUMP_KERNELS");
    FILE *file = path ? fopen(path, "we") : NULL;
    if (!file)
        return;
    (void)fputs(source, file);
    (void)fclose(file);
}

shtc_status shtc_backend_compile(shtc_backend *backend, MPI_Comm comm, bool for_others,
                                 shtc_error *why) {
    unload(backend);
    shtc_text source = {0};
    const int64_t instructions = shtc_backend_emit(backend, &source);
    shtc_status status = shtc_agree(comm, check_source(&source, instructions, why), why);
    if (status == SHTC_OK && leads(comm))
        dump(source.data);
    if (status == SHTC_OK)
        status = load_together(backend, comm, source.data, why);
    if (status == SHTC_OK && for_others && leads(comm))
        fill_cache_for_others(source.data);
    shtc_text_free(&source);
    if (status == SHTC_OK)
        bind(backend, dlsym(backend->library, SHTC_KERNEL_TABLE));
    else
        unload(backend);
    return status;
}

bool shtc_backend_is_compiled(const shtc_backend *backend) {
    return backend->library != NULL;
}
