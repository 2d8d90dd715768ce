/* Writes indented JSON. Start from {0}, and free `text` at the end. The key is NULL for the
 * outermost value and inside an array. */
#ifndef SHTC_IO_JSON_H
#define SHTC_IO_JSON_H

#include <stdint.h>

#include "base/text.h"

typedef struct {
    shtc_text text;
    int depth;
    bool has_member; /* the innermost open object or array */
} shtc_json;

void shtc_json_begin_object(shtc_json *json, const char *key);
void shtc_json_end_object(shtc_json *json);
void shtc_json_begin_array(shtc_json *json, const char *key);
void shtc_json_end_array(shtc_json *json);

/* Bytes that are not UTF-8 become U+FFFD, and a number that is not finite becomes null. */
void shtc_json_string(shtc_json *json, const char *key, const char *value);
void shtc_json_number(shtc_json *json, const char *key, double value);
void shtc_json_integer(shtc_json *json, const char *key, int64_t value);

#endif
