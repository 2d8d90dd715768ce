/* medium.conductivity and medium.poles. With the dual W of Y and Z of X, a pole is
 *
 *     D' = ... - wp W,     Y' = wp E - w0 Z - g W,     X' = w0 W,
 *
 * and adds wp^2/(w0^2 - w^2 - i g w) to the permittivity. */
#include <math.h>
#include <string.h>

#include "case/medium.h"
#include "case/sections.h"

static const char no_frequency[] = "but a frequency is not negative";

static shtc_status find_displacement(shtc_reader *reader, const shtc_tree *node,
                                     shtc_field_text **field) {
    return shtc_medium_find_field(reader, node, "D", 3,
                                  "maxwell, or another system with the vector D; sound takes "
                                  "medium.absorption, and any system damping in its rates",
                                  field);
}

static void warn_of_cleaning(shtc_reader *reader, const shtc_tree *node,
                             const shtc_coefficient *strength) {
    const shtc_problem *problem = &reader->result->problem;
    if (!strength->shape || problem->domain.dimension == 1 || reader->medium.has_warned ||
        strcmp(problem->system->name, "maxwell-glm") != 0)
        return;
    shtc_reader_warn(reader, node,
                     "maxwell-glm cleans away the charge that gathers where this varies, so fields "
                     "that cross its surface will be wrong; use maxwell");
    reader->medium.has_warned = true;
}

shtc_status shtc_read_conductivity(shtc_reader *reader, shtc_tree *node) {
    if (node->kind == SHTC_NO_VALUE)
        return SHTC_OK;
    shtc_field_text *field = NULL;
    shtc_coefficient sigma;
    const char *given = NULL, *text = NULL;
    SHTC_TRY(find_displacement(reader, node, &field));
    SHTC_TRY(shtc_coefficient_read(reader, node, shtc_medium_gain, &sigma, &given));
    SHTC_TRY(shtc_coefficient_spell(reader, node, &sigma, SHTC_AVERAGE_VALUE, &text));
    shtc_medium_add_term(reader, field, shtc_arena_print(&reader->arena, "-%s", text), field->dual);
    field->conducts = sigma.factor != 0;
    warn_of_cleaning(reader, node, &sigma);
    return shtc_record_formulas(reader, NULL, shtc_yaml_string(reader, given));
}

shtc_status shtc_read_epsilon0(shtc_reader *reader, shtc_tree *node) {
    reader->medium.epsilon0 = 1;
    if (node->kind == SHTC_NO_VALUE)
        return SHTC_OK;
    SHTC_TRY(shtc_read_positive(reader, node, &reader->medium.epsilon0));
    return shtc_record_value(reader, NULL, shtc_yaml_number(reader, reader->medium.epsilon0));
}

enum { PLASMA, RESONANCE, DAMPING, ENTRIES };
static const shtc_words entries = {{"plasma", "resonance", "damping"}};

typedef struct {
    const char *given[ENTRIES];
    const char *in_rates[ENTRIES]; /* NULL for zero */
} pole;

static shtc_status read_entry(shtc_reader *reader, const shtc_tree *node, int entry, pole *result) {
    shtc_coefficient value;
    SHTC_TRY(shtc_coefficient_read(reader, node, entry == DAMPING ? shtc_medium_gain : no_frequency,
                                   &value, &result->given[entry]));
    if (entry == PLASMA) {
        value.factor_text = shtc_arena_print(&reader->arena, "%.17g*(%s)",
                                             sqrt(reader->medium.epsilon0), value.factor_text);
        warn_of_cleaning(reader, node, &value);
    } else if (value.factor == 0) {
        return SHTC_OK;
    }
    return shtc_coefficient_spell(reader, node, &value,
                                  entry == PLASMA ? SHTC_AVERAGE_SQUARE : SHTC_AVERAGE_VALUE,
                                  &result->in_rates[entry]);
}

static shtc_status read_pole(shtc_reader *reader, const shtc_tree *node, pole *result) {
    *result = (pole){.given = {"0", "0", "0"}};
    SHTC_TRY(shtc_check_keys(reader, node, &entries));
    if (!shtc_given(node, "plasma"))
        return shtc_refuse(reader->error, node,
                           "the key 'plasma' is missing; write a pole as {plasma: 9, resonance: 0, "
                           "damping: 0.07}");
    for (int entry = 0; entry < ENTRIES; entry++)
        if (shtc_given(node, entries.word[entry]))
            SHTC_TRY(read_entry(reader, shtc_given(node, entries.word[entry]), entry, result));
    return SHTC_OK;
}

/* from' -= frequency * (dual of to), and to' += frequency * (dual of from) */
static void couple(shtc_reader *reader, shtc_field_text *from, shtc_field_text *to,
                   const char *frequency) {
    shtc_medium_add_term(reader, from, shtc_arena_print(&reader->arena, "-%s", frequency),
                         to->dual);
    shtc_medium_add_term(reader, to, frequency, from->dual);
}

static shtc_status add_vector(shtc_reader *reader, const shtc_tree *node, int number,
                              const char letters[2], shtc_field_text **field) {
    return shtc_medium_add_field(
        reader, node, shtc_arena_print(&reader->arena, "pole%d_%c", number, letters[0]),
        shtc_arena_print(&reader->arena, "pole%d_%c", number, letters[1]), 3, field);
}

static shtc_status add_pole(shtc_reader *reader, const shtc_tree *node, int number, const pole *own,
                            shtc_field_text *displacement) {
    shtc_field_text *current = NULL, *charge = NULL;
    SHTC_TRY(add_vector(reader, node, number, "YW", &current));
    couple(reader, displacement, current, own->in_rates[PLASMA]);
    if (own->in_rates[DAMPING])
        shtc_medium_add_term(reader, current,
                             shtc_arena_print(&reader->arena, "-%s", own->in_rates[DAMPING]),
                             current->dual);
    if (!own->in_rates[RESONANCE])
        return SHTC_OK;
    SHTC_TRY(add_vector(reader, node, number, "XZ", &charge));
    couple(reader, current, charge, own->in_rates[RESONANCE]);
    return SHTC_OK;
}

/* In SI units, poles without epsilon0 are 1e11 times too strong. */
static shtc_status warn_of_units(shtc_reader *reader, const shtc_tree *node) {
    const int d1 = shtc_system_find_component(reader->result->problem.system, "D1");
    const char *text = NULL;
    shtc_coefficient inverse;
    if (shtc_given(node->parent, "epsilon0"))
        return SHTC_OK;
    shtc_status status = shtc_medium_curvature(reader, d1, &text);
    if (status == SHTC_OK)
        status = shtc_coefficient_parse(reader, node, text, &inverse);
    if (status != SHTC_OK || !(inverse.least > 1e6))
        return status == SHTC_INTERNAL_ERROR ? status : SHTC_OK;
    shtc_reader_warn(reader, node,
                     shtc_arena_print(&reader->arena,
                                      "the permittivity is only %.3g, but poles count in units of "
                                      "1; in SI units, give medium.epsilon0: 8.8541878128e-12",
                                      1 / inverse.least));
    return SHTC_OK;
}

shtc_status shtc_read_poles(shtc_reader *reader, shtc_tree *node) {
    if (node->kind == SHTC_NO_VALUE || (node->kind == SHTC_LIST && node->count == 0)) {
        const shtc_tree *epsilon0 = shtc_given(node->parent, "epsilon0");
        if (epsilon0)
            shtc_reader_warn(reader, epsilon0,
                             "this only scales medium.poles, and there are none; the permittivity "
                             "is the energy's own, such as its epsilon");
        return SHTC_OK;
    }
    shtc_field_text *displacement = NULL;
    SHTC_TRY(find_displacement(reader, node, &displacement));
    if (node->kind != SHTC_LIST)
        return shtc_refuse(reader->error, node,
                           "expected a list, such as [{plasma: 9, damping: 0.07}]");
    const char *spelt[SHTC_MAX_FIELDS];
    int count = 0;
    SHTC_FOR_CHILDREN(entry, node) {
        pole own;
        SHTC_TRY(read_pole(reader, entry, &own));
        SHTC_TRY(add_pole(reader, entry, count + 1, &own, displacement));
        spelt[count++] =
            shtc_arena_print(&reader->arena, "{plasma: %s, resonance: %s, damping: %s}",
                             shtc_yaml_string(reader, own.given[PLASMA]),
                             shtc_yaml_string(reader, own.given[RESONANCE]),
                             shtc_yaml_string(reader, own.given[DAMPING]));
    }
    SHTC_TRY(warn_of_units(reader, node));
    return shtc_record_formulas(reader, NULL, shtc_yaml_list(reader, spelt, count));
}
