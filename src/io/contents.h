/* The metadata of a snapshot or checkpoint. One rank writes it, and one rank checks it. Together
 * the ranks only move values: a failure over metadata would leave them in different collectives. */
#ifndef SHTC_IO_CONTENTS_H
#define SHTC_IO_CONTENTS_H

#include "base/text.h"
#include "io/array.h"

typedef struct {
    shtc_header header;
    shtc_array *arrays;
    int array_count;
} shtc_contents;

/* As the files spell them, by shtc_file_kind and by shtc_place. */
extern const char *const shtc_kind_names[2], *const shtc_place_names[2];

/* Not collective. Creates a file whose arrays are yet to be written, and reserves their space. */
shtc_status shtc_contents_create(const char *path, const shtc_contents *contents,
                                 shtc_error *error);

/* Not collective. Stores the checksums of the arrays, once those are written. */
shtc_status shtc_contents_seal(const char *path, const shtc_contents *contents, shtc_error *error);

/* Collective: rank 0 reads for all. Free the contents after a success. */
shtc_status shtc_contents_read(MPI_Comm comm, const char *path, shtc_contents *contents,
                               shtc_error *error);
void shtc_contents_free(shtc_contents *contents);

/* NULL if there is no field of that name. */
const shtc_array *shtc_contents_find(const shtc_contents *contents, const char *name);

/* Fails with SHTC_BAD_INPUT if the file is of the other kind. */
shtc_status shtc_contents_expect(const shtc_contents *contents, const char *path,
                                 shtc_file_kind kind, shtc_error *error);

/* Appends "(4, 5, 3)". */
void shtc_text_append_shape(shtc_text *text, const hsize_t *extents, int rank);

/* Appends "5 x 4 cells on [0, 1] x [0, 2]". */
void shtc_text_append_grid(shtc_text *text, const shtc_domain *domain);

#endif
