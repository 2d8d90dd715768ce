#include "run/listener.h"

#include <stdarg.h>
#include <stdio.h>

shtc_listener shtc_listener_on(MPI_Comm comm, shtc_listener listener) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    return rank == 0 ? listener : (shtc_listener){0};
}

void shtc_tell(shtc_listener listener, shtc_message_kind kind, const char *format, ...) {
    if (!listener.receive)
        return;
    char text[2 * SHTC_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    listener.receive(kind, text, listener.context);
}

shtc_status shtc_tell_text(shtc_listener listener, shtc_message_kind kind, shtc_text *text,
                           shtc_error *error) {
    const bool failed = text->failed;
    while (text->length > 0 && text->data[text->length - 1] == '\n')
        text->data[--text->length] = '\0';
    if (!failed && text->length > 0 && listener.receive)
        listener.receive(kind, text->data, listener.context);
    shtc_text_free(text);
    return failed ? shtc_fail_memory(error) : SHTC_OK;
}

shtc_phrase shtc_phrase_bytes(double bytes) {
    static const char *const units[] = {"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    size_t unit = 0;
    double amount = bytes / 1024;
    for (; amount >= 1024 && unit + 1 < sizeof units / sizeof *units; unit++)
        amount /= 1024;
    shtc_phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%.1f %s", amount, units[unit]);
    return phrase;
}

shtc_phrase shtc_phrase_extent(int dimension, const int counts[3]) {
    shtc_phrase phrase = {""};
    size_t length = 0;
    for (int axis = 0; axis < dimension && axis < 3; axis++)
        length += snprintf(phrase.text + length, sizeof phrase.text - length, "%s%d",
                           axis > 0 ? " x " : "", counts[axis]);
    return phrase;
}
