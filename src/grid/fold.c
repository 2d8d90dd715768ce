#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "grid/field.h"

enum { REMEMBERED = 16 };

typedef struct {
    ptrdiff_t offset, count;
} stretch;

/* The stored copy of some values, which moves to the front of the `recent` ones. */
static stretch store_once(double *data, stretch given, stretch recent[REMEMBERED], ptrdiff_t *end) {
    const size_t bytes = (size_t)given.count * sizeof(double);
    int found = 0;
    while (found < REMEMBERED &&
           (recent[found].count != given.count ||
            memcmp(data + recent[found].offset, data + given.offset, bytes) != 0))
        found++;
    if (found == REMEMBERED) {
        memmove(data + *end, data + given.offset, bytes);
        recent[--found] = (stretch){*end, given.count};
        *end += given.count;
    }
    const stretch copy = recent[found];
    memmove(recent + 1, recent, (size_t)found * sizeof *recent);
    return recent[0] = copy;
}

static void give_back(char *from, const char *to) {
    const uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE);
    from += (page - (uintptr_t)from % page) % page;
    if (from < to)
        (void)madvise(from, (uintptr_t)(to - from) / page * page, MADV_DONTNEED);
}

void shtc_field_fold(shtc_field *field) {
    const shtc_grid *grid = field->grid;
    if (field->span_offsets || field->components == 0 ||
        !(field->span_offsets = calloc((size_t)grid->spans.count, sizeof(ptrdiff_t))))
        return;
    stretch recent[REMEMBERED] = {{0}};
    ptrdiff_t end = 0;
    SHTC_FOR_SPANS(span, grid) {
        const stretch given = {span->plain_offset * field->components,
                               (ptrdiff_t)span->count * field->components};
        field->span_offsets[span - grid->spans.first] =
            store_once(field->data, given, recent, &end).offset;
    }
    give_back((char *)(field->data + end),
              (char *)field->data + shtc_field_bytes(field, &grid->layout));
}
