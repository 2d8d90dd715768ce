#include "case/values.h"

#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "case/encoding.h"
#include "case/settings.h"
#include "formula/scan.h"

/* The relative round-off that a constant formula, such as 0.3/0.1, may have gathered. */
static const double round_off = 1e-13;

static shtc_status check_scalar(shtc_reader *reader, const shtc_tree *node, const char *expected) {
    if (node->kind == SHTC_LIST || node->kind == SHTC_MAPPING)
        return shtc_refuse(reader->error, node, "expected %s, not %s", expected,
                           node->kind == SHTC_LIST ? "a list" : "keys and values");
    if (node->kind == SHTC_NO_VALUE || !node->text[strspn(node->text, " \t\n")])
        return shtc_refuse(reader->error, node, "the value is missing; give %s", expected);
    return SHTC_OK;
}

shtc_status shtc_read_text(shtc_reader *reader, const shtc_tree *node, const char *expected,
                           const char **text) {
    SHTC_TRY(check_scalar(reader, node, expected));
    const char *lookalike = shtc_encoding_lookalike(node->text, strlen(node->text));
    if (lookalike)
        return shtc_refuse(reader->error, node, "the value has %s", lookalike);
    shtc_text line = {0};
    for (const char *at = node->text; *(at += strspn(at, " \t\n"));) {
        const size_t length = strcspn(at, " \t\n");
        shtc_text_append(&line, "%s%.*s", line.length ? " " : "", (int)length, at);
        at += length;
    }
    *text = shtc_arena_adopt(&reader->arena, &line);
    return SHTC_OK;
}

shtc_status shtc_read_choice(shtc_reader *reader, const shtc_tree *node, const shtc_words *words,
                             int *choice) {
    const char *text = NULL;
    const char *expected = shtc_arena_print(&reader->arena, "a word, such as %s", words->word[0]);
    SHTC_TRY(shtc_read_text(reader, node, expected, &text));
    *choice = shtc_words_find(words, text);
    if (*choice < 0)
        return shtc_refuse(reader->error, node, "unknown choice '%.60s'; %s", text,
                           shtc_words_advise(&reader->arena, words, text));
    return SHTC_OK;
}

shtc_status shtc_read_switch(shtc_reader *reader, const shtc_tree *node, bool *is_on) {
    static const shtc_words answers = {{"false", "true", "no", "yes", "off", "on"}};
    int answer = 0;
    SHTC_TRY(shtc_read_choice(reader, node, &answers, &answer));
    *is_on = answer % 2;
    return SHTC_OK;
}

static shtc_status refuse_underflow(shtc_reader *reader, const shtc_tree *node, const char *text,
                                    int length) {
    return shtc_refuse(reader->error, node,
                       "%.*s underflows: a number below %.2g loses its digits or becomes 0; "
                       "choose other units, or write 0",
                       length < 60 ? length : 60, text, DBL_MIN);
}

/* Other faults are left to the parser, which explains them better. */
shtc_status shtc_read_formula_text(shtc_reader *reader, const shtc_tree *node, const char *expected,
                                   const char **text) {
    SHTC_TRY(shtc_read_text(reader, node, expected, text));
    shtc_token token = {.start = *text};
    shtc_error ignored;
    while (shtc_token_advance(&token, &ignored) == SHTC_OK && token.kind != SHTC_TOKEN_END) {
        const bool spells_zero = strspn(token.start, "0.") >= strspn(token.start, "0123456789.");
        if (token.kind == SHTC_TOKEN_NUMBER && token.value < DBL_MIN && !spells_zero)
            return refuse_underflow(reader, node, token.start, token.length);
    }
    return SHTC_OK;
}

shtc_status shtc_read_path(shtc_reader *reader, const shtc_tree *node, const char **path) {
    enum { LONGEST_CHARACTER = 3 };
    SHTC_TRY(check_scalar(reader, node, "a path"));
    const char *lookalike =
        shtc_encoding_lookalike(node->text, strnlen(node->text, LONGEST_CHARACTER));
    if (lookalike)
        return shtc_refuse(reader->error, node, "the path starts with %s", lookalike);
    const char *home = getenv("HOME");
    *path = home && strncmp(node->text, "~/", 2) == 0
                ? shtc_arena_print(&reader->arena, "%s%s", home, node->text + 1)
                : node->text;
    return SHTC_OK;
}

static shtc_status blame(shtc_reader *reader, const shtc_tree *node, shtc_status status) {
    if (status != SHTC_OK)
        shtc_tree_blame(node, NULL, reader->error);
    return status;
}

shtc_status shtc_read_number(shtc_reader *reader, const shtc_tree *node, double *value) {
    const char *text = NULL;
    SHTC_TRY(shtc_read_formula_text(reader, node, "a number", &text));
    if (strstr(text, ", ") && !strchr(text, '('))
        return shtc_refuse(reader->error, node,
                           "expected one number, not '%.60s'; a list needs [ ]", text);
    feclearexcept(FE_UNDERFLOW);
    SHTC_TRY(
        blame(reader, node, shtc_formula_constant(text, &reader->scope, value, reader->error)));
    if (fabs(*value) < DBL_MIN && (*value != 0 || fetestexcept(FE_UNDERFLOW)))
        return refuse_underflow(reader, node, text, (int)strlen(text));
    shtc_reader_note_uses(reader, SHTC_MAY_CHANGE); /* the number itself is what is compared */
    *value += 0.0;                                  /* no negative zero */
    return SHTC_OK;
}

shtc_status shtc_read_positive(shtc_reader *reader, const shtc_tree *node, double *value) {
    SHTC_TRY(shtc_read_number(reader, node, value));
    if (!(*value > 0))
        return shtc_refuse(reader->error, node, "%s is not positive; give a number above 0",
                           shtc_yaml_number(reader, *value));
    return SHTC_OK;
}

shtc_status shtc_read_count(shtc_reader *reader, const shtc_tree *node, int least, int most,
                            int *count) {
    double value = 0;
    SHTC_TRY(shtc_read_number(reader, node, &value));
    const double whole = round(value);
    if (fabs(value - whole) > round_off * fabs(whole))
        return shtc_refuse(reader->error, node, "%s is not a whole number; use %.0f or %.0f",
                           shtc_yaml_number(reader, value), floor(value), ceil(value));
    if (whole < least || whole > most)
        return shtc_refuse(reader->error, node, "%s is too %s; it must be at %s %d",
                           shtc_yaml_number(reader, whole), whole < least ? "small" : "large",
                           whole < least ? "least" : "most", whole < least ? least : most);
    *count = (int)whole;
    return SHTC_OK;
}

shtc_status shtc_check_decimal_commas(shtc_reader *reader, const shtc_tree *node) {
    for (const shtc_tree *entry = node->first; entry && entry->next; entry = entry->next)
        if (entry != node->first && entry->splits_digits != entry->next->splits_digits)
            return shtc_refuse(reader->error, node,
                               "some commas here look like a decimal comma; write a point in "
                               "numbers, and a space after each comma");
    return SHTC_OK;
}

shtc_status shtc_read_axes(shtc_reader *reader, const shtc_tree *node, const shtc_tree *axes[3]) {
    const int dimension = reader->result->problem.domain.dimension;
    axes[0] = axes[1] = axes[2] = node;
    if (node->kind != SHTC_LIST)
        return SHTC_OK;
    bool splits_digits = false;
    int axis = 0;
    SHTC_FOR_CHILDREN(entry, node) {
        splits_digits |= entry->splits_digits;
        if (axis < dimension)
            axes[axis++] = entry;
    }
    if (node->count != dimension)
        return shtc_refuse(
            reader->error, node,
            "the list has %d %s, but grid.cells makes the grid %dD; give one per axis%s",
            node->count, node->count == 1 ? "entry" : "entries", dimension,
            splits_digits && node->count > dimension ? ", and write a point for a decimal comma"
                                                     : "");
    return SHTC_OK;
}

shtc_status shtc_read_coordinate(shtc_reader *reader, const shtc_tree *node, int axis,
                                 double *coordinate) {
    const shtc_domain *domain = &reader->result->problem.domain;
    const double lower = domain->lower[axis];
    const double upper = domain->upper[axis];
    const double slack = round_off * (upper - lower);
    SHTC_TRY(shtc_read_number(reader, node, coordinate));
    if (*coordinate < lower - slack || *coordinate > upper + slack)
        return shtc_refuse(reader->error, node,
                           "%c = %s is outside the domain; give a value from %s to %s", "xyz"[axis],
                           shtc_yaml_number(reader, *coordinate), shtc_yaml_number(reader, lower),
                           shtc_yaml_number(reader, upper));
    *coordinate = fmin(fmax(*coordinate, lower), upper);
    return SHTC_OK;
}

shtc_status shtc_read_point(shtc_reader *reader, const shtc_tree *node, double point[3]) {
    const int dimension = reader->result->problem.domain.dimension;
    const shtc_tree *axes[3] = {0};
    SHTC_TRY(shtc_read_axes(reader, node, axes));
    for (int axis = 0; axis < dimension; axis++)
        SHTC_TRY(shtc_read_coordinate(reader, axes[axis], axis, &point[axis]));
    return SHTC_OK;
}

shtc_status shtc_read_formula(shtc_reader *reader, const shtc_tree *node, bool has_time,
                              const shtc_formula **formula, const char **text) {
    SHTC_TRY(shtc_read_formula_text(reader, node, "a formula", text));
    shtc_scope scope = reader->scope;
    scope.has_position = true;
    scope.has_time = has_time;
    shtc_formula **owned = &reader->formulas[reader->formula_count];
    SHTC_TRY(blame(reader, node, shtc_formula_create(*text, &scope, owned, reader->error)));
    reader->formula_count++;
    *formula = *owned;
    shtc_reader_note_uses(reader, reader->key->binding);
    return SHTC_OK;
}
