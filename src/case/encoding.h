/* Text as editors save it, and text as YAML needs it. */
#ifndef SHTC_CASE_ENCODING_H
#define SHTC_CASE_ENCODING_H

#include "base/text.h"

/* U+FFFD, which stands for bytes that are not text: harmless in a comment, refused elsewhere. */
#define SHTC_UNREADABLE "\xEF\xBF\xBD"

/* Appends UTF-8, UTF-16 or UTF-32 as UTF-8 with LF line ends and no byte-order mark. */
void shtc_encoding_decode(const char *bytes, size_t length, shtc_text *text);

/* Appends a double-quoted YAML scalar that reads back as `string`. */
void shtc_encoding_quote(const char *string, shtc_text *text);

/* The same for a name or a formula, but without quotes where YAML needs none. */
void shtc_encoding_spell(const char *string, shtc_text *text);

/* If `string` holds a typographic stand-in for an ASCII character, says which, and the remedy. */
const char *shtc_encoding_lookalike(const char *string, size_t length);

#endif
