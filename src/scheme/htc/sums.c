#include "scheme/htc/sums.h"

shtc_sums shtc_sums_of(const shtc_rk_stage *stage, double dt, int components) {
    shtc_sums sums = {.stage = *stage, .components = components};
    sums.stage.next.rate *= dt;
    for (int r = 0; r < stage->output_count; r++)
        sums.stage.sums[r].rate *= dt;
    return sums;
}

void shtc_sums_bind(shtc_sums *sums, const shtc_field *registers, int first_component,
                    const shtc_span *span) {
    const shtc_rk_stage *stage = &sums->stage;
    for (int r = 0; r < stage->input_count; r++)
        sums->inputs[r] =
            shtc_row(shtc_field_rows(&registers[stage->inputs[r]], span), first_component);
    for (int r = 0; r < stage->output_count; r++)
        sums->outputs[r] =
            shtc_row(shtc_field_rows(&registers[stage->outputs[r]], span), first_component);
    sums->count = span->count;
}

/* The inlined functions take `inputs` and `outputs` as constants, so that their loops unroll. */

SHTC_INLINE double weigh(const shtc_sums *sums, const shtc_rk_sum *sum, int inputs, ptrdiff_t i,
                         double rate) {
    double result = sum->rate * rate;
    SHTC_UNROLL for (int r = 0; r < inputs; r++) {
        result += sum->input[r] * sums->inputs[r][i];
    }
    return result;
}

SHTC_INLINE void store(const shtc_sums *sums, int outputs, int r, ptrdiff_t i, double value) {
    if (r < outputs)
        sums->outputs[r][i] = value;
}

/* All inputs are read before any is overwritten. The compiler drops the sums that are not stored.
 */
SHTC_INLINE double advance_point(const shtc_sums *sums, int inputs, int outputs, ptrdiff_t i,
                                 double rate) {
    const double next = weigh(sums, &sums->stage.next, inputs, i, rate);
    const double first = weigh(sums, &sums->stage.sums[0], inputs, i, rate);
    const double second = weigh(sums, &sums->stage.sums[1], inputs, i, rate);
    const double third = weigh(sums, &sums->stage.sums[2], inputs, i, rate);
    const double fourth = weigh(sums, &sums->stage.sums[3], inputs, i, rate);
    const double fifth = weigh(sums, &sums->stage.sums[4], inputs, i, rate);
    store(sums, outputs, 0, i, first);
    store(sums, outputs, 1, i, second);
    store(sums, outputs, 2, i, third);
    store(sums, outputs, 3, i, fourth);
    store(sums, outputs, 4, i, fifth);
    return next;
}

SHTC_INLINE void advance(const shtc_sums *given, int inputs, int outputs, int first, int count,
                         shtc_rows rows) {
    const shtc_sums sums = *given; /* a copy, which no store can change */
    const ptrdiff_t gap = (sums.components - 1) * (ptrdiff_t)sums.count;
    SHTC_FOR_LINES(line, count) {
        const ptrdiff_t ahead = shtc_point_ahead(first + line, sums.count, gap);
        for (ptrdiff_t c = 0; c < sums.components; c++) {
            const ptrdiff_t start = c * sums.count;
            double *row = rows.base + c * rows.stride + line;
            SHTC_UNROLL for (int r = 0; r < inputs; r++) {
                shtc_fetch(sums.inputs[r] + start + ahead);
            }
            if (outputs == 1) /* any more are inputs too */
                shtc_fetch(sums.outputs[0] + start + ahead);
            SHTC_FOR_LANES(lane, SHTC_LANES) {
                row[lane] =
                    advance_point(&sums, inputs, outputs, start + first + line + lane, row[lane]);
            }
        }
    }
}

_Static_assert(SHTC_MAX_REGISTERS == 6, "every stage needs a case below");

#define ADVANCE(inputs, outputs)                                                                   \
    case (inputs)*SHTC_MAX_REGISTERS + (outputs):                                                  \
        advance(sums, inputs, outputs, first, count, rows);                                        \
        break
#define ADVANCE_FROM(inputs)                                                                       \
    ADVANCE(inputs, 0);                                                                            \
    ADVANCE(inputs, 1);                                                                            \
    ADVANCE(inputs, 2);                                                                            \
    ADVANCE(inputs, 3);                                                                            \
    ADVANCE(inputs, 4);                                                                            \
    ADVANCE(inputs, 5)

SHTC_INLINE void advance_any(const shtc_sums *sums, int first, int count, shtc_rows rows) {
    switch (sums->stage.input_count * SHTC_MAX_REGISTERS + sums->stage.output_count) {
        ADVANCE_FROM(1);
        ADVANCE_FROM(2);
        ADVANCE_FROM(3);
        ADVANCE_FROM(4);
        ADVANCE_FROM(5);
        ADVANCE_FROM(6);
    default:
        break;
    }
}

SHTC_KERNEL static void sums_of_piece(const shtc_sums *sums, int first, int count, shtc_rows rows) {
    advance_any(sums, first, count, rows);
}

/* For a single line, setting up a loop would cost more than its body. */
SHTC_KERNEL static void sums_of_line(const shtc_sums *sums, int first, shtc_rows rows) {
    advance_any(sums, first, SHTC_LANES, rows);
}

void shtc_sums_advance(const shtc_sums *sums, int first, int count, shtc_rows rows) {
    if (count == SHTC_LANES)
        sums_of_line(sums, first, rows);
    else
        sums_of_piece(sums, first, count, rows);
}
