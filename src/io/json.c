#include "io/json.h"

#include <inttypes.h>
#include <math.h>

/* The length of the well-formed UTF-8 sequence at `c`, or 0. */
static int sequence_length(const unsigned char *c) {
    if (c[0] < 0x80)
        return 1;
    if (c[0] < 0xc2 || c[0] > 0xf4)
        return 0;
    const int length = c[0] < 0xe0 ? 2 : c[0] < 0xf0 ? 3 : 4;
    const int least = c[0] == 0xe0 ? 0xa0 : c[0] == 0xf0 ? 0x90 : 0x80;
    const int most = c[0] == 0xed ? 0x9f : c[0] == 0xf4 ? 0x8f : 0xbf;
    for (int i = 1; i < length; i++)
        if (c[i] < (i == 1 ? least : 0x80) || c[i] > (i == 1 ? most : 0xbf))
            return 0;
    return length;
}

static void append_quoted(shtc_text *text, const char *string) {
    shtc_text_append(text, "\"");
    for (const unsigned char *c = (const unsigned char *)string; *c;) {
        const int length = sequence_length(c);
        if (length == 0 || *c < 0x20)
            shtc_text_append(text, "\\u%04x", length == 0 ? 0xfffd : *c);
        else if (*c == '"' || *c == '\\')
            shtc_text_append(text, "\\%c", *c);
        else
            shtc_text_append_bytes(text, (const char *)c, length);
        c += length > 0 ? length : 1;
    }
    shtc_text_append(text, "\"");
}

static void begin_member(shtc_json *json, const char *key) {
    if (json->depth > 0)
        shtc_text_append(&json->text, "%s\n%*s", json->has_member ? "," : "", 2 * json->depth, "");
    if (key) {
        append_quoted(&json->text, key);
        shtc_text_append(&json->text, ": ");
    }
    json->has_member = true;
}

static void begin_group(shtc_json *json, const char *key, char bracket) {
    begin_member(json, key);
    shtc_text_append(&json->text, "%c", bracket);
    json->depth++;
    json->has_member = false;
}

static void end_group(shtc_json *json, char bracket) {
    json->depth--;
    if (json->has_member)
        shtc_text_append(&json->text, "\n%*s", 2 * json->depth, "");
    shtc_text_append(&json->text, "%c%s", bracket, json->depth == 0 ? "\n" : "");
    json->has_member = true;
}

void shtc_json_begin_object(shtc_json *json, const char *key) {
    begin_group(json, key, '{');
}

void shtc_json_end_object(shtc_json *json) {
    end_group(json, '}');
}

void shtc_json_begin_array(shtc_json *json, const char *key) {
    begin_group(json, key, '[');
}

void shtc_json_end_array(shtc_json *json) {
    end_group(json, ']');
}

void shtc_json_string(shtc_json *json, const char *key, const char *value) {
    begin_member(json, key);
    append_quoted(&json->text, value);
}

void shtc_json_number(shtc_json *json, const char *key, double value) {
    begin_member(json, key);
    if (isfinite(value))
        shtc_text_append_number(&json->text, value);
    else
        shtc_text_append(&json->text, "null");
}

void shtc_json_integer(shtc_json *json, const char *key, int64_t value) {
    begin_member(json, key);
    shtc_text_append(&json->text, "%" PRId64, value);
}
