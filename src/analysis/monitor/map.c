/* Maps keep each component at its own points, and go to the cells only when they are shown. */
#include <math.h>
#include <string.h>

#include "analysis/monitor/monitor.h"
#include "grid/centre.h"
#include "scheme/fdtd/duals.h"

static int component_of(const shtc_monitored *part) {
    return __builtin_ctzll(part->plan.components);
}

/* The part's points in a span, in global indices. */
static shtc_box within_span(const shtc_monitored *part, const shtc_span *span) {
    const shtc_box owned = shtc_field_owned_box(&part->entries);
    shtc_box box = {.size = {span->pitch, span->lines, 1}};
    for (int axis = 0; axis < 3; axis++)
        box.start[axis] =
            part->entries.grid->owned[part->plan.place].start[axis] + span->start[axis];
    return shtc_box_intersect(&box, &owned);
}

/* Where a line of those points begins, in the span and among the entries. */
typedef struct {
    int point;
    double *entries;
} line_start;

static line_start start_of(const shtc_monitored *part, const shtc_span *span, const shtc_box *box,
                           int line) {
    const shtc_box owned = shtc_field_owned_box(&part->entries);
    const int *corner = part->entries.grid->owned[part->plan.place].start;
    const ptrdiff_t lines = (ptrdiff_t)(box->start[2] - owned.start[2]) * owned.size[1] +
                            box->start[1] + line - owned.start[1];
    return (line_start){(box->start[1] + line - corner[1] - span->start[1]) * span->pitch +
                            box->start[0] - corner[0] - span->start[0],
                        part->entries.data +
                            (lines * owned.size[0] + box->start[0] - owned.start[0]) *
                                part->entries.components};
}

static void evaluate_duals(const shtc_state *state, int b, const shtc_span *span, shtc_rows p) {
    shtc_block_gradient(state->block[b], span->count, shtc_state_values(state, b, span),
                        shtc_state_materials(state, b, span), p);
    SHTC_FOR_SET(c, shtc_yee_joined(state->yee)) {
        shtc_bulk_recall(&state->yee->bulk, c, span, 0, span->count, shtc_row(p, c));
    }
    shtc_block_gradient_to_dual(state->block[b], span->count, p);
}

static void sample_span(const shtc_monitor *monitor, const shtc_span *span) {
    const shtc_state *state = monitor->state;
    SHTC_SPAN_ROWS(duals, SHTC_MAX_COMPONENTS);
    int evaluated = -1; /* the block whose duals those are */
    for (const shtc_monitored *part = monitor->parts; part < monitor->parts + monitor->part_count;
         part++) {
        const shtc_box box = within_span(part, span);
        const int c = component_of(part), b = shtc_state_block_of(state, c);
        if (shtc_box_volume(&box) == 0 || !(state->live >> c & 1U))
            continue;
        if (part->plan.are_duals && evaluated != b)
            evaluate_duals(state, evaluated = b, span, duals);
        const double *row =
            shtc_row(part->plan.are_duals ? duals : shtc_state_values(state, b, span),
                     c - state->block[b]->first);
        for (int line = 0; line < box.size[1]; line++) {
            const line_start at = start_of(part, span, &box, line);
            shtc_tally_add(&monitor->tally, box.size[0], row + at.point, 1, at.entries,
                           part->entries.components);
        }
    }
}

void shtc_map_sample(const shtc_monitor *monitor) {
    SHTC_FOR_SPANS(span, monitor->state->grid) {
        sample_span(monitor, span);
    }
}

/* Magnitudes are interpolated as their squares, which are smooth. */
static void show_part(const shtc_monitor *monitor, const shtc_monitored *part, int total,
                      const shtc_field *scratch, int index) {
    const shtc_state *state = monitor->state;
    const shtc_statistic statistic = monitor->spec->tally.statistic;
    SHTC_FOR_SPANS(span, state->grid) {
        double *row = memset(shtc_row(shtc_field_rows(scratch, span), index), 0,
                             (size_t)span->count * sizeof *row);
        const shtc_box box = within_span(part, span);
        for (int line = 0; shtc_box_volume(&box) > 0 && line < box.size[1]; line++) {
            line_start at = start_of(part, span, &box, line);
            for (int i = 0; i < box.size[0]; i++, at.entries += part->entries.components) {
                const double value = shtc_tally_read(&monitor->tally, at.entries, total);
                row[at.point + i] = statistic == SHTC_MAXIMUM ? value * value : value;
            }
        }
    }
    if (state->yee)
        shtc_centre(scratch, index, part->plan.offset, state->stencil.reach,
                    statistic != SHTC_TRANSFORM);
    SHTC_FOR_SPANS(span, state->grid) {
        double *row = shtc_row(shtc_field_rows(scratch, span), index);
        for (int i = 0; statistic != SHTC_TRANSFORM && i < span->count; i++)
            row[i] = row[i] < 0 ? 0 : sqrt(row[i]);
    }
}

shtc_halo_part shtc_map_show(const shtc_monitor *monitor, const shtc_quantity *quantity,
                             int total) {
    const shtc_state *state = monitor->state;
    const shtc_halo_part shown = {&state->scratch[shtc_state_block_of(state, quantity->first)], 0,
                                  quantity->size, NULL};
    for (const shtc_monitored *part = monitor->parts; part < monitor->parts + monitor->part_count;
         part++)
        if (part->plan.components & shtc_set_of(quantity->first, quantity->size) &&
            part->plan.are_duals == (quantity->kind == SHTC_DUAL_QUANTITY))
            show_part(monitor, part, total, shown.field, component_of(part) - quantity->first);
    shtc_halo_exchange(&shown);
    return shown;
}
