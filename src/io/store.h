/* The one way in which HDF5 files reach the disk. Every call is collective. */
#ifndef SHTC_IO_STORE_H
#define SHTC_IO_STORE_H

#include "io/contents.h"
#include "io/stream.h"
#include "scheme/state.h"

/* Where the values of a field array are. It is called once for each, on all ranks together. */
typedef struct {
    shtc_halo_part (*find)(const void *context, const shtc_array *array);
    const void *context;
} shtc_field_source;

/* A header that borrows the text. */
shtc_header shtc_store_header(shtc_file_kind kind, const shtc_state *state, const char *case_text);

/* Under a temporary name: reserves the space, writes, flushes, and reads all back. Only a file that
 * passes gets its name; a failure leaves nothing behind. Sets the checksums of the arrays. */
shtc_status shtc_store_write(const char *path, const shtc_contents *contents, const shtc_grid *grid,
                             shtc_field_source source, shtc_error *error);

/* Closes a stream that has read a whole array, and fails unless its checksum was right. */
shtc_status shtc_store_check(shtc_stream *stream);

/* Reads all arrays against their checksums. */
shtc_status shtc_store_verify(MPI_Comm comm, const char *path, const shtc_contents *contents,
                              shtc_error *error);

#endif
