/* The inside of a sweep, for the files of the back end. */
#ifndef SHTC_SWEEP_PLAN_H
#define SHTC_SWEEP_PLAN_H

#include "formula/program.h"
#include "sweep/backend.h"

/* A growing array. Start from {0}. */
#define SHTC_LIST(type)                                                                            \
    struct {                                                                                       \
        type *items;                                                                               \
        int count;                                                                                 \
    }
#define SHTC_FOR_ITEMS(item, list)                                                                 \
    for (__typeof__(*(list).items) *item = (list).items;                                           \
         item && item < (list).items + (list).count; item++)

typedef enum {
    SHTC_FIELD_ROW,
    SHTC_MASK_ROW,
    SHTC_WEIGHT_ROW,
    /* The rest are the back end's own, and live no longer than a span. */
    SHTC_BOX_ROW,
    SHTC_ADDED_ROW,
    SHTC_SHARED_ROW,
    SHTC_SUM_ROW,
    SHTC_EXACT_SUM_ROW,
    SHTC_LARGEST_ROW
} shtc_row_kind;

/* Where a row comes from. The graph's inputs are numbered like these. */
typedef struct {
    shtc_row_kind kind;
    const void *subject; /* the field, the box or the total */
    int index;           /* the component, the place, or a number that tells rows apart */
    int shift[2];        /* along y and z */
    bool is_level;       /* see shtc_sweep_level */
    int buffer;          /* of a row of the back end's own */
    double *origin; /* while a sweep runs, of a field with a halo: the row at a halo_offset of 0 */
} shtc_row_source;

/* Whether the lines of a piece lie end to end in it. */
static inline bool shtc_row_is_packed(const shtc_row_source *row) {
    return row->kind >= SHTC_SUM_ROW ||
           (row->kind == SHTC_FIELD_ROW &&
            ((const shtc_field *)row->subject)->storage == SHTC_SPARSE);
}

typedef struct {
    const double *at;
    bool is_series;
} shtc_scalar_source;

/* Compiled code. A kernel over all points takes one line, and if it `fetches`, those rows to fetch
 * ahead that follow its own. One that `takes_lines` finds them `pitch` apart, except in packed
 * rows. */
typedef void shtc_machine_code(int count, double *const *rows, const double *uniforms, int fetches,
                               int lines, int pitch);

/* One loop. */
typedef struct {
    SHTC_LIST(shtc_assignment) assignments; /* in the sweep's numbers, until it is finished */
    shtc_program program;
    SHTC_LIST(shtc_row_source) rows;
    SHTC_LIST(shtc_scalar_source) scalars;
    SHTC_LIST(int) stored, streamed; /* of the rows; a streamed one is first met in memory */
    bool takes_lines;
    bool is_warm; /* while it follows a sweep that has just met all of those */
    shtc_machine_code *machine_code;
} shtc_kernel;

/* Kernel n runs with a margin along the first n axes, from the highest down. */
typedef struct {
    const shtc_region *region;
    const int *repeats;
    shtc_kernel kernels[3];
} shtc_pass;

typedef SHTC_LIST(const shtc_field *) shtc_fields;

static inline bool shtc_fields_have(const shtc_fields *fields, const shtc_field *field) {
    SHTC_FOR_ITEMS(known, *fields) {
        if (*known == field)
            return true;
    }
    return false;
}

struct shtc_sweep {
    shtc_backend *backend;
    const char *name;
    shtc_usage usage;
    int event; /* of PETSc's log */
    bool finished;
    shtc_graph graph;
    SHTC_LIST(shtc_row_source) rows;
    SHTC_LIST(shtc_scalar_source) scalars;
    SHTC_LIST(shtc_pass) passes;
    shtc_fields neighbours_read, stored;
    int buffer_count;
    shtc_sweep *stand_in;      /* or NULL */
    const shtc_region *region; /* beyond whose spans that runs instead */
    shtc_sweep *next;
};

enum { SHTC_MAX_LINKS = 8 };

typedef struct {
    int link, span;
} shtc_follower;

/* Sweeps that run one after the other. While the first goes over the spans, the others follow it
 * closely, wherever they need no halo for that. Each then does the rest in a turn of its own. */
typedef struct {
    int count;
    const shtc_sweep *sweeps[SHTC_MAX_LINKS];
    shtc_follower *followers;
    ptrdiff_t *first_follower; /* by span of the first sweep, and one more */
    unsigned char *links_done; /* by span, after the first turn */
} shtc_chain;

/* Room for a shared row of any span, with its margins. */
enum { SHTC_BUFFER_POINTS = 12 * SHTC_MAX_SPAN + 9 * SHTC_LANES };

struct shtc_backend {
    shtc_sweep *first, *last;
    shtc_sweep spare; /* takes the description of a sweep for which memory ran out */
    bool out_of_memory;
    const shtc_sweep *unpaired; /* one whose stand-in is not its like, or NULL */
    void *library;              /* from dlopen */

    bool is_chaining;
    shtc_chain waiting;           /* only its sweeps are set */
    SHTC_LIST(shtc_chain) chains; /* that have been planned */

    /* For one sweep at a time. */
    double *buffers, **pointers, *scalars;
    ptrdiff_t *pitches;
    bool *is_written;
};

/* Grows a list by one item, and returns whether there was room. */
bool shtc_list_append(shtc_backend *backend, void *items, int *count, const void *item,
                      size_t size);
#define SHTC_APPEND(backend, list, ...)                                                            \
    shtc_list_append(backend, &(list).items, &(list).count,                                        \
                     (__typeof__(*(list).items)[]){__VA_ARGS__},                                   \
                     sizeof(__typeof__(*(list).items)[1]))

/* plan.c */
shtc_status shtc_sweep_finish(shtc_sweep *sweep, shtc_error *error);
void shtc_sweep_await_for_stand_ins(shtc_sweep *sweep); /* the halos that they read */
void shtc_sweep_release(shtc_sweep *sweep);

/* span.c. Arming takes the scalars and addresses as they are now. Running returns whether any pass
 * met the span. */
void shtc_sweep_arm(shtc_sweep *sweep, const shtc_grid *grid);
bool shtc_sweep_run_span(const shtc_sweep *sweep, const shtc_grid *grid, const shtc_span *span);

/* If they do, fetching ahead and chains only cost. */
bool shtc_fields_stay_in_cache(const shtc_grid *grid);

/* chain.c. The plan for the waiting sweeps, or NULL if they are to run one by one. */
const shtc_chain *shtc_chain_find(shtc_backend *backend, const shtc_grid *grid);
/* Sets is_warm in the followers' kernels, or else clears it. */
void shtc_chain_warm(const shtc_chain *chain, bool is_running);
void shtc_chain_release(shtc_chain *chain);

/* emit.c. The C of all sweeps that run at every step. Its table `shtc_kernels` has an entry for
 * each of their kernels that is not empty, in order. Equal ones share their code. Returns the
 * instructions in it. */
int64_t shtc_backend_emit(const shtc_backend *backend, shtc_text *source);

#define SHTC_FOR_KERNELS(kernel, sweep)                                                            \
    SHTC_FOR_ITEMS(pass_of_##kernel, (sweep)->passes)                                              \
    for (shtc_kernel *kernel = &pass_of_##kernel->kernels[2]; kernel;                              \
         kernel = kernel > pass_of_##kernel->kernels ? kernel - 1 : NULL)

#endif
