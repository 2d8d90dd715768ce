/* When each sweep of a chain can follow the first on a span: once the earlier ones have written
 * what it reads there, and read what it overwrites. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "sweep/plan.h"

enum { NEVER = INT_MAX };

/* Lines and planes below and above a point. */
typedef struct {
    int below[2], above[2];
} reach;

static int larger(int a, int b) {
    return a > b ? a : b;
}

/* A line's lower halo lies in the padding of the line before, so to read it is to read that. */
static int lines_below(const shtc_kernel *kernel) {
    int lines = 0;
    for (int i = 0; i < kernel->program.instruction_count; i++)
        for (int k = 0; k < 4; k++) {
            const shtc_operand operand = kernel->program.instructions[i].operand[k];
            if (operand.kind == SHTC_IN_ROW && operand.shift < 0)
                lines = larger(lines, 1 - kernel->rows.items[operand.index].shift[0]);
        }
    return lines;
}

static reach reach_of(const shtc_sweep *sweep) {
    reach found = {{0}, {0}};
    SHTC_FOR_ITEMS(row, sweep->rows) {
        for (int k = 0; k < 2; k++) {
            found.below[k] = larger(found.below[k], -row->shift[k]);
            found.above[k] = larger(found.above[k], row->shift[k]);
        }
    }
    SHTC_FOR_KERNELS(kernel, sweep) {
        found.below[0] = larger(found.below[0], lines_below(kernel));
    }
    return found;
}

typedef struct {
    const shtc_grid *grid;
    const shtc_chain *chain;
    int *span_at; /* by plane and line */
    int *times;   /* by link and span: the span of the first sweep after which it is done */
} planner;

static bool stores_again(const shtc_chain *chain, int link) {
    SHTC_FOR_ITEMS(field, chain->sweeps[link]->stored) {
        for (int earlier = 0; earlier < link; earlier++)
            if ((*field)->halo && shtc_fields_have(&chain->sweeps[earlier]->stored, *field))
                return true;
    }
    return false;
}

/* Whether it reads a halo, or changes what an earlier sweep has yet to send. */
static bool touches_halo(const planner *work, int link, reach own, const shtc_span *span) {
    const int margin = stores_again(work->chain, link) ? work->grid->layout.halo[1] + 1 : 0;
    const int last[2] = {span->start[1] + span->lines - 1, span->start[2]};
    for (int k = 0; k < 2; k++)
        if (span->start[k + 1] < larger(own.below[k], margin) ||
            last[k] + larger(own.above[k], margin) >= work->grid->owned[SHTC_CELLS].size[k + 1])
            return true;
    return false;
}

static int latest_near(const planner *work, int link, const shtc_span *span, reach near) {
    const int *size = work->grid->layout.size;
    int latest = 0;
    for (int k = larger(span->start[2] - near.below[1], 0);
         k <= span->start[2] + near.above[1] && k < size[2]; k++)
        for (int j = larger(span->start[1] - near.below[0], 0);
             j < span->start[1] + span->lines + near.above[0] && j < size[1]; j++)
            latest = larger(latest, work->times[link * work->grid->spans.count +
                                                work->span_at[(ptrdiff_t)k * size[1] + j]]);
    return latest;
}

static void time_link(const planner *work, int link) {
    const shtc_grid *grid = work->grid;
    const reach own = reach_of(work->chain->sweeps[link]);
    int *times = work->times + link * grid->spans.count;
    for (ptrdiff_t s = 0; s < grid->spans.count; s++)
        times[s] = link == 0                                              ? (int)s
                   : touches_halo(work, link, own, grid->spans.first + s) ? NEVER
                                                                          : 0;
    for (int earlier = 0; earlier < link; earlier++) {
        const reach other = reach_of(work->chain->sweeps[earlier]);
        reach near = own;
        for (int k = 0; k < 2; k++) {
            near.below[k] = larger(near.below[k], other.above[k]);
            near.above[k] = larger(near.above[k], other.below[k]);
        }
        for (ptrdiff_t s = 0; s < grid->spans.count; s++)
            times[s] = larger(times[s], latest_near(work, earlier, grid->spans.first + s, near));
    }
}

/* A counting sort by time, which keeps the order of links and of spans within each. */
static void list_followers(const planner *work, shtc_chain *chain) {
    const ptrdiff_t spans = work->grid->spans.count;
    ptrdiff_t *next = chain->first_follower + 1;
    for (ptrdiff_t i = spans; i < chain->count * spans; i++)
        if (work->times[i] != NEVER)
            next[work->times[i] + 1]++;
    for (ptrdiff_t s = 1; s < spans; s++)
        next[s] += next[s - 1];
    for (ptrdiff_t i = 0; i < chain->count * spans; i++) {
        chain->links_done[i % spans] += work->times[i] != NEVER;
        if (i >= spans && work->times[i] != NEVER)
            chain->followers[next[work->times[i]]++] =
                (shtc_follower){(int)(i / spans), (int)(i % spans)};
    }
}

static bool plan(shtc_chain *chain, const shtc_grid *grid) {
    const size_t spans = (size_t)grid->spans.count, lines = (size_t)grid->layout.size[1];
    const planner work = {grid, chain, calloc(lines * (size_t)grid->layout.size[2], sizeof(int)),
                          calloc(spans * (size_t)chain->count, sizeof(int))};
    chain->followers = calloc(spans * (size_t)chain->count, sizeof *chain->followers);
    chain->first_follower = calloc(spans + 2, sizeof *chain->first_follower);
    chain->links_done = calloc(spans, sizeof *chain->links_done);
    const bool has_room = work.span_at && work.times && chain->followers && chain->first_follower &&
                          chain->links_done;
    SHTC_FOR_SPANS(span, grid) {
        for (int line = 0; has_room && line < span->lines; line++)
            work.span_at[(size_t)span->start[2] * lines + (size_t)(span->start[1] + line)] =
                (int)(span - grid->spans.first);
    }
    for (int link = 0; has_room && link < chain->count; link++)
        time_link(&work, link);
    if (has_room)
        list_followers(&work, chain);
    free(work.span_at);
    free(work.times);
    return has_room;
}

static bool meets(const shtc_sweep *sweep, const shtc_row_source *wanted) {
    const shtc_field *field = wanted->subject;
    SHTC_FOR_KERNELS(kernel, sweep) {
        SHTC_FOR_ITEMS(row, kernel->rows) {
            if (!pass_of_kernel->region && row->kind == SHTC_FIELD_ROW && !row->is_level &&
                row->index == wanted->index &&
                ((const shtc_field *)row->subject)->data == field->data)
                return true;
        }
    }
    return false;
}

/* Of the first sweep's stand-ins, the last runs on most spans. */
void shtc_chain_warm(const shtc_chain *chain, bool is_running) {
    const shtc_sweep *first = chain->sweeps[0];
    while (first->stand_in)
        first = first->stand_in;
    for (int link = 1; link < chain->count; link++)
        for (const shtc_sweep *sweep = chain->sweeps[link]; sweep; sweep = sweep->stand_in)
            SHTC_FOR_KERNELS(kernel, sweep) {
                kernel->is_warm = is_running;
                SHTC_FOR_ITEMS(streamed, kernel->streamed) {
                    kernel->is_warm =
                        kernel->is_warm && meets(first, &kernel->rows.items[*streamed]);
                }
            }
}

void shtc_chain_release(shtc_chain *chain) {
    free(chain->followers);
    free(chain->first_follower);
    free(chain->links_done);
}

/* Across a divided x axis, every span needs a halo. */
const shtc_chain *shtc_chain_find(shtc_backend *backend, const shtc_grid *grid) {
    shtc_chain chain = backend->waiting;
    if (chain.count < 2 || grid->domain.dimension < 3 || grid->partition.ranks[0] > 1 ||
        grid->layout.stride[1] > SHTC_MAX_SPAN || shtc_fields_stay_in_cache(grid))
        return NULL;
    SHTC_FOR_ITEMS(known, backend->chains) {
        if (known->count == chain.count &&
            memcmp(known->sweeps, chain.sweeps, (size_t)chain.count * sizeof(void *)) == 0)
            return known;
    }
    if (plan(&chain, grid) && SHTC_APPEND(backend, backend->chains, chain))
        return &backend->chains.items[backend->chains.count - 1];
    shtc_chain_release(&chain);
    return NULL;
}
