#include "io/contents.h"

#include <stdlib.h>
#include <string.h>

const char *const shtc_kind_names[2] = {"snapshot", "checkpoint"};
const char *const shtc_place_names[2] = {"cells", "vertices"};

void shtc_header_free(shtc_header *header) {
    free(header->case_text);
    free(header->solver_numbers.items);
    free(header->run_numbers.items);
    *header = (shtc_header){0};
}

const double *shtc_numbers_find(const shtc_numbers *numbers, const char *name) {
    for (int i = 0; i < numbers->count; i++)
        if (strcmp(numbers->items[i].name, name) == 0)
            return &numbers->items[i].value;
    return NULL;
}

void shtc_contents_free(shtc_contents *contents) {
    shtc_header_free(&contents->header);
    free(contents->arrays);
    *contents = (shtc_contents){0};
}

const shtc_array *shtc_contents_find(const shtc_contents *contents, const char *name) {
    for (int i = 0; i < contents->array_count; i++)
        if (contents->arrays[i].role == SHTC_FIELD_ARRAY &&
            strcmp(contents->arrays[i].name, name) == 0)
            return &contents->arrays[i];
    return NULL;
}

shtc_status shtc_contents_expect(const shtc_contents *contents, const char *path,
                                 shtc_file_kind kind, shtc_error *error) {
    if (contents->header.kind == kind)
        return SHTC_OK;
    return shtc_fail(error, SHTC_BAD_INPUT, "%s is a %s, not a %s", path,
                     shtc_kind_names[contents->header.kind], shtc_kind_names[kind]);
}

void shtc_text_append_shape(shtc_text *text, const hsize_t *extents, int rank) {
    shtc_text_append(text, "(");
    for (int i = 0; i < rank; i++)
        shtc_text_append(text, "%s%llu", i > 0 ? ", " : "", (unsigned long long)extents[i]);
    shtc_text_append(text, ")");
}

void shtc_text_append_grid(shtc_text *text, const shtc_domain *domain) {
    for (int axis = 0; axis < domain->dimension; axis++)
        shtc_text_append(text, "%s%d", axis > 0 ? " x " : "", domain->cells[axis]);
    for (int axis = 0; axis < domain->dimension; axis++) {
        shtc_text_append(text, "%s[", axis > 0 ? " x " : " cells on ");
        shtc_text_append_number(text, domain->lower[axis]);
        shtc_text_append(text, ", ");
        shtc_text_append_number(text, domain->upper[axis]);
        shtc_text_append(text, "]");
    }
}
