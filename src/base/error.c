#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void shtc_error_set(shtc_error *error, shtc_status status, const char *format, ...) {
    char message[SHTC_MESSAGE_SIZE]; /* an argument may be the previous message */
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(error->message, message, strlen(message) + 1);
    error->status = status;
}

void shtc_error_prefix(shtc_error *error, const char *format, ...) {
    char prefix[SHTC_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    shtc_error_set(error, error->status, "%s%s", prefix, error->message);
}
