/* Text for the user. */
#ifndef SHTC_RUN_LISTENER_H
#define SHTC_RUN_LISTENER_H

#include "base/text.h"
#include "shtc.h"

/* The listener on rank 0, and one that discards everything on the others. */
shtc_listener shtc_listener_on(MPI_Comm comm, shtc_listener listener);

void shtc_tell(shtc_listener listener, shtc_message_kind kind, const char *format, ...)
    SHTC_PRINTF(3);

/* Passes on a text of any length unless it is empty, and frees it. */
shtc_status shtc_tell_text(shtc_listener listener, shtc_message_kind kind, shtc_text *text,
                           shtc_error *error);

typedef struct {
    char text[64];
} shtc_phrase;

/* "1.5 GiB" */
shtc_phrase shtc_phrase_bytes(double bytes);

/* "100 x 50" */
shtc_phrase shtc_phrase_extent(int dimension, const int counts[3]);

#endif
