#include "io/inspect.h"

#include <inttypes.h>

#include "io/store.h"

static void describe_field(shtc_text *text, const shtc_array *array) {
    hsize_t extents[4];
    const int rank = shtc_array_extents(array, extents);
    shtc_text_append(text, "  %-24s ", array->name);
    shtc_text_append_shape(text, extents, rank);
    shtc_text_append(text, " on %s, %s precision\n", shtc_place_names[array->place],
                     array->single ? "single" : "double");
}

static void describe_numbers(shtc_text *text, const char *title, const shtc_numbers *numbers) {
    if (numbers->count > 0)
        shtc_text_append(text, "%s:\n", title);
    for (int i = 0; i < numbers->count; i++) {
        shtc_text_append(text, "  %-24s ", numbers->items[i].name);
        shtc_text_append_number(text, numbers->items[i].value);
        shtc_text_append(text, "\n");
    }
}

static void describe(shtc_text *text, const shtc_contents *contents) {
    const shtc_header *header = &contents->header;
    shtc_text_append(text, "kind:    %s, format version %d\nsystem:  %s\nstep:    %" PRId64 "\n",
                     shtc_kind_names[header->kind], SHTC_FORMAT_VERSION, header->system,
                     header->step);
    shtc_text_append(text, "time:    ");
    shtc_text_append_number(text, header->time);
    shtc_text_append(text, "\ngrid:    ");
    shtc_text_append_grid(text, &header->domain);
    shtc_text_append(text, "\nfields:\n");
    for (int i = 0; i < contents->array_count; i++)
        if (contents->arrays[i].role == SHTC_FIELD_ARRAY)
            describe_field(text, &contents->arrays[i]);
    describe_numbers(text, "solver", &header->solver_numbers);
    describe_numbers(text, "run", &header->run_numbers);
}

shtc_status shtc_file_describe(MPI_Comm comm, const char *path, shtc_text *text,
                               shtc_error *error) {
    shtc_contents contents;
    SHTC_TRY(shtc_contents_read(comm, path, &contents, error));
    describe(text, &contents);
    const shtc_status status = shtc_store_verify(comm, path, &contents, error);
    shtc_text_append(text, "state:   %s\n", status == SHTC_OK ? "intact" : "damaged");
    shtc_contents_free(&contents);
    return status;
}
