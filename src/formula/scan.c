#include "formula/scan.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

enum { LONGEST_NUMBER = 400 };

static const char *const symbols[] = {"**", "<=", ">=", "==", "!=", "&&", "||", "+", "-",
                                      "*",  "/",  "^",  "<",  ">",  "(",  ")",  ","};

/* What arrives from papers, word processors and other languages. */
static const struct {
    const char *character, *advice;
} strangers[] = {
    {"\u2212", "is a typographic minus; write '-'"},
    {"\u2010", "is a typographic minus; write '-'"},
    {"\u2011", "is a typographic minus; write '-'"},
    {"\u2013", "is a typographic minus; write '-'"},
    {"\u2014", "is a typographic minus; write '-'"},
    {"\u00d7", "is a typographic product; write '*'"},
    {"\u00b7", "is a typographic product; write '*'"},
    {"\u22c5", "is a typographic product; write '*'"},
    {"\u00b2", "is a superscript; write '^2'"},
    {"\u00b3", "is a superscript; write '^3'"},
    {"\u03c0", "is a Greek letter; write 'pi'"},
    {"\u2264", "is a typographic sign; write '<='"},
    {"\u2265", "is a typographic sign; write '>='"},
    {"\u00a0", "is a non-breaking space; write an ordinary one"},
    {"=", "is not an operator; write the right-hand side alone, or '==' to compare"},
    {"|", "is not an operator; write abs(a), B^2 for a squared length, or '||' for 'or'"},
    {"&", "is not an operator; write '&&' for 'and'"},
    {"%", "is not an operator; write mod(a, b)"},
    {"?", "is not an operator; write if(condition, a, b)"},
    {"[", "cannot group; use round brackets"},
    {"{", "cannot group; use round brackets"},
};

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static shtc_status refuse_character(const char *at, shtc_error *error) {
    for (size_t i = 0; i < sizeof strangers / sizeof strangers[0]; i++)
        if (starts_with(at, strangers[i].character))
            return shtc_fail(error, SHTC_BAD_INPUT, "'%s' %s", strangers[i].character,
                             strangers[i].advice);
    if (*at > ' ' && *at <= '~')
        return shtc_fail(error, SHTC_BAD_INPUT, "'%c' has no meaning in a formula", *at);
    return shtc_fail(error, SHTC_BAD_INPUT,
                     "a formula is plain ASCII, but this character begins with the byte 0x%02X",
                     (unsigned char)*at);
}

static size_t number_length(const char *start) {
    const char *at = start + strspn(start, DIGITS);
    if (*at == '.')
        at += 1 + strspn(at + 1, DIGITS);
    if (*at && strchr("eEdD", *at)) {
        const char *exponent = at + 1 + (at[1] == '+' || at[1] == '-');
        if (strspn(exponent, DIGITS))
            at = exponent + strspn(exponent, DIGITS);
    }
    return (size_t)(at - start);
}

static shtc_status scan_number(shtc_token *token, shtc_error *error) {
    const size_t length = number_length(token->start);
    if (length > LONGEST_NUMBER)
        return shtc_fail(error, SHTC_BAD_INPUT, "a number has at most %d digits", LONGEST_NUMBER);
    char digits[LONGEST_NUMBER + 1] = "";
    memcpy(digits, token->start, length);
    char *fortran = strpbrk(digits, "dD");
    if (fortran && *fortran == 'D' && fortran[1] > '0' && fortran[1] < '4' && !fortran[2] &&
        !strchr(digits, '.'))
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "'%s' could be a number or a product; write an exponent with 'e', or '*' "
                         "before %s",
                         digits, fortran);
    if (fortran)
        *fortran = 'e';
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return shtc_fail_memory(error);
    *token =
        (shtc_token){SHTC_TOKEN_NUMBER, token->start, (int)length, strtod_l(digits, NULL, plain)};
    freelocale(plain);
    if (isinf(token->value))
        return shtc_fail(error, SHTC_BAD_INPUT, "the number %s is too large", digits);
    return SHTC_OK;
}

shtc_status shtc_token_advance(shtc_token *token, shtc_error *error) {
    const char *at = token->start + token->length;
    at += strspn(at, " \t\r\n");
    *token = (shtc_token){.kind = SHTC_TOKEN_END, .start = at};
    if (!*at)
        return SHTC_OK;
    if (strspn(at + (*at == '.'), DIGITS))
        return scan_number(token, error);
    if (strchr(LETTERS, *at)) {
        *token = (shtc_token){SHTC_TOKEN_NAME, at, (int)strspn(at, LETTERS DIGITS), 0};
        return SHTC_OK;
    }
    for (size_t i = 0; i < sizeof symbols / sizeof symbols[0]; i++)
        if (starts_with(at, symbols[i])) {
            *token = (shtc_token){SHTC_TOKEN_SYMBOL, at, (int)strlen(symbols[i]), 0};
            return SHTC_OK;
        }
    return refuse_character(at, error);
}

bool shtc_token_is(shtc_token token, const char *spelling) {
    return strncmp(token.start, spelling, (size_t)token.length) == 0 && !spelling[token.length];
}
