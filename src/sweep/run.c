/* Runs sweeps span by span, in an order that lets their halos travel meanwhile. */
#include <petsclog.h>

#include "grid/halo.h"
#include "sweep/plan.h"

enum { SPANS_BETWEEN_PROGRESS = 16 };

static void receive(const shtc_fields *fields, shtc_batch batch) {
    SHTC_FOR_ITEMS(field, *fields) {
        if ((*field)->halo)
            shtc_halo_receive(*field, batch);
    }
}

/* Sweep number `link` of a chain, or one alone if that is NULL. */
typedef struct {
    const shtc_sweep *sweep;
    const shtc_grid *grid;
    const shtc_chain *chain;
    int link;
    const shtc_sweep *const *later; /* that are known to follow, up to `end` */
    const shtc_sweep *const *end;
} turn;

/* What the later sweeps first do with a field's halo. */
typedef enum { READ, REPLACED, LEFT } fate;

static fate fate_of(const turn *own, const shtc_field *field) {
    for (const shtc_sweep *const *later = own->later; later != own->end; later++) {
        if (shtc_fields_have(&(*later)->neighbours_read, field))
            return READ;
        if (shtc_fields_have(&(*later)->stored, field))
            return REPLACED;
    }
    return LEFT;
}

static void send(const turn *own, shtc_batch batch, fate wanted) {
    SHTC_FOR_ITEMS(field, own->sweep->stored) {
        if ((*field)->halo && fate_of(own, *field) == wanted)
            shtc_halo_send(*field, batch);
    }
}

/* A line's lower halo lies in the padding of the line before, which has now been written after it.
 */
static void mend_next_line(const turn *own, const shtc_span *span) {
    shtc_span next = *span;
    next.start[1] += span->lines;
    next.halo_offset += span->count;
    next.lines = 1;
    SHTC_FOR_ITEMS(field, own->sweep->stored) {
        if ((*field)->halo && next.start[1] < own->grid->layout.size[1])
            shtc_halo_fill_span(*field, &next);
    }
}

static void run_span(const turn *own, ptrdiff_t s) {
    const shtc_chain *chain = own->chain;
    const shtc_span *spans = own->grid->spans.first;
    if (own->link > 0) {
        if (own->link >= chain->links_done[s] &&
            shtc_sweep_run_span(own->sweep, own->grid, spans + s))
            mend_next_line(own, spans + s);
        return;
    }
    (void)shtc_sweep_run_span(own->sweep, own->grid, spans + s);
    for (ptrdiff_t i = chain ? chain->first_follower[s] : 0;
         chain && i < chain->first_follower[s + 1]; i++)
        (void)shtc_sweep_run_span(chain->sweeps[chain->followers[i].link], own->grid,
                                  spans + chain->followers[i].span);
}

static void run_zone(const turn *own, shtc_zone zone) {
    const ptrdiff_t *ends = own->grid->spans.zone_ends;
    for (ptrdiff_t s = zone == SHTC_CORE ? 0 : ends[zone - 1]; s < ends[zone]; s++) {
        run_span(own, s);
        if (s % SPANS_BETWEEN_PROGRESS == 0)
            shtc_halo_progress(own->grid);
    }
}

static void take_turn(const turn *own) {
    const shtc_sweep *sweep = own->sweep;
    (void)PetscLogEventBegin(sweep->event, 0, 0, 0, 0);
    for (shtc_batch batch = 0; batch < SHTC_BATCH_COUNT; batch++) /* any that nothing has read */
        receive(&sweep->stored, batch);
    receive(&sweep->neighbours_read, SHTC_RIM_BATCH);
    run_zone(own, SHTC_CORE);
    receive(&sweep->neighbours_read, SHTC_SHELL_BATCH);
    run_zone(own, SHTC_RIM);
    send(own, SHTC_RIM_BATCH, READ);
    send(own, SHTC_RIM_BATCH, LEFT);
    run_zone(own, SHTC_SHELL);
    send(own, SHTC_SHELL_BATCH, READ);
    (void)PetscLogEventEnd(sweep->event, 0, 0, 0, 0);
}

/* Messages that no sweep of the series awaits go last, so that they hold up none that is awaited.
 */
static void take_turns(const shtc_sweep *const *sweeps, int count, const shtc_grid *grid,
                       const shtc_chain *chain) {
    turn turns[SHTC_MAX_LINKS];
    for (int link = 0; link < count; link++) {
        turns[link] =
            (turn){sweeps[link], grid, chain, chain ? link : 0, sweeps + link + 1, sweeps + count};
        if (chain && link < 2)
            shtc_chain_warm(chain, link == 0);
        take_turn(&turns[link]);
    }
    for (int link = 0; link < count; link++)
        send(&turns[link], SHTC_SHELL_BATCH, LEFT);
}

void shtc_sweep_run(shtc_sweep *sweep, const shtc_grid *grid) {
    shtc_backend *backend = sweep->backend;
    shtc_sweep_arm(sweep, grid);
    if (!backend->is_chaining) {
        take_turns((const shtc_sweep *[]){sweep}, 1, grid, NULL);
        return;
    }
    backend->waiting.sweeps[backend->waiting.count++] = sweep;
    if (backend->waiting.count == SHTC_MAX_LINKS) {
        shtc_backend_end_chain(backend, grid);
        shtc_backend_begin_chain(backend);
    }
}

void shtc_backend_begin_chain(shtc_backend *backend) {
    backend->is_chaining = true;
}

void shtc_backend_end_chain(shtc_backend *backend, const shtc_grid *grid) {
    take_turns(backend->waiting.sweeps, backend->waiting.count, grid,
               shtc_chain_find(backend, grid));
    backend->waiting.count = 0;
    backend->is_chaining = false;
}
