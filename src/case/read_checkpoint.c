/* The keys under `checkpoint`. */
#include <limits.h>
#include <math.h>
#include <string.h>

#include "case/sections.h"

/* Reads up to nine digits that `end` follows, and moves past both. */
static bool take_digits(const char **text, char end, double *value) {
    const size_t length = strspn(*text, "0123456789");
    if (length == 0 || length > 9 || (*text)[length] != end)
        return false;
    for (size_t i = 0; i < length; i++)
        *value = 10 * *value + ((*text)[i] - '0');
    *text += length + (end != '\0');
    return true;
}

shtc_status shtc_case_parse_duration(const char *text, double *seconds, shtc_error *error) {
    double days = 0;
    double hours = 0;
    double minutes = 0;
    double whole = 0;
    double fraction = 0;
    const char *point = strchr(text, '.');
    const char *at = text;
    (void)take_digits(&at, '-', &days);
    if (!take_digits(&at, ':', &hours) || !take_digits(&at, ':', &minutes) ||
        !take_digits(&at, point ? '.' : '\0', &whole) ||
        (point && !take_digits(&at, '\0', &fraction)))
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "'%.60s' is not a duration; write [D-]HH:MM:SS, such as 00:30:00", text);
    *seconds = ((days * 24 + hours) * 60 + minutes) * 60 + whole;
    if (point)
        *seconds += fraction / pow(10, (double)strlen(point + 1));
    return SHTC_OK;
}

shtc_status shtc_read_every_steps(shtc_reader *reader, shtc_tree *node) {
    int *steps = &reader->result->checkpoint.every_steps;
    SHTC_TRY(shtc_read_count(reader, node, 0, INT_MAX, steps));
    return shtc_record_value(reader, NULL, shtc_yaml_number(reader, *steps));
}

shtc_status shtc_read_every_wall(shtc_reader *reader, shtc_tree *node) {
    const char *text = NULL;
    SHTC_TRY(shtc_read_text(reader, node, "a duration, such as \"00:30:00\"", &text));
    if (strcmp(text, "0") != 0 &&
        shtc_case_parse_duration(text, &reader->result->checkpoint.every_wall, reader->error) !=
            SHTC_OK) {
        shtc_tree_blame(node, NULL, reader->error);
        return SHTC_BAD_INPUT;
    }
    return shtc_record_value(reader, NULL, shtc_yaml_string(reader, text));
}

shtc_status shtc_read_keep(shtc_reader *reader, shtc_tree *node) {
    int *keep = &reader->result->checkpoint.keep;
    SHTC_TRY(shtc_read_count(reader, node, 1, INT_MAX, keep));
    return shtc_record_value(reader, NULL, shtc_yaml_number(reader, *keep));
}
