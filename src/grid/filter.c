#include "grid/filter.h"

#include <string.h>

/* Where the two overlap, `to` lies above. */
static void move(double *to, const double *from, ptrdiff_t count, bool is_mostly_zero) {
    if (!is_mostly_zero)
        memmove(to, from, (size_t)count * sizeof *to);
    for (ptrdiff_t i = count - 1; is_mostly_zero && i >= 0; i--)
        if (to[i] != from[i])
            to[i] = from[i];
}

/* In the order of memory, each result goes lower by the room before the first point, where no later
 * stencil reads. Then all move back. */
void shtc_field_filter(const shtc_field *field, int component, shtc_filter *filter,
                       const void *context) {
    const shtc_layout *layout = &field->grid->layout;
    const bool is_mostly_zero = shtc_field_is_mostly_zero(field, component);
    const ptrdiff_t plane = layout->size[1] * layout->stride[1];
    double *lowered = field->data + component * layout->halo_points;
    double *values = lowered + layout->origin;
    SHTC_SPAN_ROWS(out, 1);
    for (ptrdiff_t k = 0; k < layout->size[2]; k++)
        for (ptrdiff_t done = 0; done < plane; done += SHTC_MAX_SPAN) {
            const ptrdiff_t at = k * layout->stride[2] + done;
            const int count = plane - done < SHTC_MAX_SPAN ? (int)(plane - done) : SHTC_MAX_SPAN;
            filter(context, count, values + at, out.base);
            move(lowered + at, out.base, count, is_mostly_zero);
        }
    for (ptrdiff_t k = layout->size[2] - 1; k >= 0; k--)
        move(values + k * layout->stride[2], lowered + k * layout->stride[2], plane,
             is_mostly_zero);
}
