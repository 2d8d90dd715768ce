/* Failures travel up as a status, with their text in a shtc_error. */
#ifndef SHTC_BASE_ERROR_H
#define SHTC_BASE_ERROR_H

#include "shtc_status.h"

#define SHTC_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* Returns from the calling function if `call` fails. */
#define SHTC_TRY(call)                                                                             \
    do {                                                                                           \
        const shtc_status tried_ = (call);                                                         \
        if (tried_ != SHTC_OK)                                                                     \
            return tried_;                                                                         \
    } while (0)

void shtc_error_set(shtc_error *error, shtc_status status, const char *format, ...) SHTC_PRINTF(3);

/* Fills `error` and yields `status`. A macro, so that static analysis sees the value. */
#define shtc_fail(error, status, ...) (shtc_error_set(error, status, __VA_ARGS__), (status))
#define shtc_fail_memory(error) shtc_fail(error, SHTC_INTERNAL_ERROR, "out of memory")

/* Puts context, such as a file and a line, in front of the message. */
void shtc_error_prefix(shtc_error *error, const char *format, ...) SHTC_PRINTF(2);

#endif
