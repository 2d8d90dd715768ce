#include "case/encoding.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

enum { END_OF_FILE_MARK = 0x1A, BYTE_ORDER_MARK = 0xFEFF, UNREADABLE = 0xFFFD };

typedef struct {
    const unsigned char *at, *end;
    int width; /* of a code unit, in bytes */
    bool big_endian;
} decoder;

static uint32_t peek_unit(const decoder *input) {
    if (input->end - input->at < input->width)
        return UNREADABLE;
    uint32_t unit = 0;
    for (int i = 0; i < input->width; i++)
        unit = unit << 8 | input->at[input->big_endian ? i : input->width - 1 - i];
    return unit;
}

/* As YAML prescribes: a file starts with a byte-order mark or an ASCII character. */
static decoder detect(const char *bytes, size_t length) {
    const unsigned char *start = (const unsigned char *)bytes;
    for (int width = 4; width > 1; width /= 2)
        for (int big_endian = 0; big_endian < 2; big_endian++) {
            const decoder input = {start, start + length, width, big_endian};
            const uint32_t first = peek_unit(&input);
            if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80))
                return input;
        }
    return (decoder){start, start + length, 1, false};
}

static uint32_t next_utf8(decoder *input) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint32_t lead = *input->at++;
    if (lead < 0x80)
        return lead;
    const int more = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
    if (more == 0 || lead >= 0xF8 || input->end - input->at < more)
        return UNREADABLE;
    uint32_t code = lead & (0x3FU >> more);
    for (int i = 0; i < more; i++) {
        if ((input->at[i] & 0xC0) != 0x80)
            return UNREADABLE;
        code = code << 6 | (input->at[i] & 0x3FU);
    }
    if (code < least[more])
        return UNREADABLE;
    input->at += more;
    return code;
}

static uint32_t next_code(decoder *input) {
    if (input->width == 1)
        return next_utf8(input);
    const uint32_t unit = peek_unit(input);
    input->at = input->end - input->at < input->width ? input->end : input->at + input->width;
    const uint32_t low = peek_unit(input);
    if (unit >> 10 != 0xD800 >> 10 || low >> 10 != 0xDC00 >> 10)
        return unit;
    input->at += input->width;
    return 0x10000 + ((unit & 0x3FF) << 10 | (low & 0x3FF));
}

/* Leaves out U+0085, U+2028 and U+2029, which end a line in YAML but not in an editor. */
static bool is_printable(uint32_t code) {
    if (code < 0xA0)
        return code >= ' ' && code <= '~';
    return code != 0x2028 && code != 0x2029 && (code < 0xD800 || code > 0xDFFF) &&
           code != BYTE_ORDER_MARK && code != 0xFFFE && code != 0xFFFF && code <= 0x10FFFF;
}

static void append_code(shtc_text *text, uint32_t code) {
    static const uint32_t lead[] = {0, 0xC0, 0xE0, 0xF0};
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    char bytes[4] = {(char)(lead[more] | code >> 6 * more)};
    for (int i = 1; i <= more; i++)
        bytes[i] = (char)(0x80 | (code >> 6 * (more - i) & 0x3F));
    shtc_text_append_bytes(text, bytes, (size_t)more + 1);
}

/* YAML takes a tab for indentation even on a line that is blank or only a comment. */
static void soften_idle_tabs(char *line) {
    while (line) {
        const size_t indentation = strspn(line, " \t");
        if (strchr("#\n", line[indentation]))
            memset(line, ' ', indentation);
        line = strchr(line, '\n');
        line = line ? line + 1 : NULL;
    }
}

void shtc_encoding_decode(const char *bytes, size_t length, shtc_text *text) {
    if (length == 0)
        return;
    decoder input = detect(bytes, length);
    for (uint32_t previous = 0, code = 0; input.at < input.end; previous = code) {
        code = next_code(&input);
        if (code == BYTE_ORDER_MARK || (code == '\n' && previous == '\r') ||
            (code == END_OF_FILE_MARK && input.at == input.end))
            continue;
        if (code == '\r' || code == '\n')
            append_code(text, '\n');
        else
            append_code(text, code == '\t' || is_printable(code) ? code : UNREADABLE);
    }
    soften_idle_tabs(text->data);
}

void shtc_encoding_quote(const char *string, shtc_text *text) {
    const unsigned char *start = (const unsigned char *)string;
    decoder input = {start, start + strlen(string), 1, false};
    append_code(text, '"');
    while (input.at < input.end) {
        const unsigned lead = *input.at;
        const uint32_t code = next_utf8(&input);
        if (code == '"' || code == '\\')
            shtc_text_append(text, "\\%c", (int)code);
        else if (code == UNREADABLE || code > 0x10FFFF || code >> 11 == 0xD800 >> 11)
            shtc_text_append(text, "\\x%02X", lead); /* YAML cannot hold it: take it as Latin-1 */
        else if (is_printable(code))
            append_code(text, code);
        else
            shtc_text_append(text, "\\u%04X", (unsigned)code);
    }
    append_code(text, '"');
}

void shtc_encoding_spell(const char *string, shtc_text *text) {
    static const char *const special[] = {"null", "true", "false", "yes", "no", "on", "off"};
    bool plain = isalpha((unsigned char)string[*string == '-']);
    for (const char *c = string; *c; c++)
        plain &= isalnum((unsigned char)*c) || strchr("_+-*/^(). ", *c);
    for (size_t i = 0; i < sizeof special / sizeof *special; i++)
        plain &= strcasecmp(string, special[i]) != 0;
    if (plain)
        shtc_text_append(text, "%s", string);
    else
        shtc_encoding_quote(string, text);
}

const char *shtc_encoding_lookalike(const char *string, size_t length) {
    const unsigned char *start = (const unsigned char *)string;
    decoder input = {start, start + length, 1, false};
    while (input.at < input.end) {
        const uint32_t code = next_utf8(&input);
        if (code == 0x2212 || (code >= 0x2010 && code <= 0x2015))
            return "a typographic minus or dash; type a plain -";
        if (code >= 0x2018 && code <= 0x201F)
            return "a typographic quotation mark; type a plain \"";
        if (code == 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x202F || code == 0x3000)
            return "a non-breaking or other special space; type a plain space";
    }
    return NULL;
}
