/* medium.absorption. A relaxation of rate r adds b/(1 - i w/r) to the compliance. With Z the dual
 * of X, it is
 *
 *     rho' = ... - r (b s - sqrt(b) Z),     X' = r (sqrt(b) s - Z),
 *
 * which stays regular where b is zero. The energy is stiffened to make room for them. */
#include <math.h>

#include "case/medium.h"
#include "case/sections.h"

static const shtc_words entries = {{"coefficient", "at", "power", "band"}};
static const char example[] = "{coefficient: 5.8, at: 1e6, power: 1.1, band: [0.5e6, 5e6]}";

typedef struct {
    const char *coefficient;
    double at, power, band[2];
} absorption;

static shtc_status read_band(shtc_reader *reader, const shtc_tree *node, double band[2]) {
    if (node->kind == SHTC_LIST && node->count == 2) {
        SHTC_TRY(shtc_read_positive(reader, node->first, &band[0]));
        SHTC_TRY(shtc_read_positive(reader, node->last, &band[1]));
        if (band[0] < band[1])
            return SHTC_OK;
    }
    return shtc_refuse(reader->error, node,
                       "expected the lowest and then the highest frequency, as [0.5e6, 5e6]");
}

static shtc_status read_entries(shtc_reader *reader, const shtc_tree *node, absorption *law) {
    SHTC_TRY(shtc_check_keys(reader, node, &entries));
    for (int i = 0; entries.word[i]; i++)
        if (!shtc_given(node, entries.word[i]))
            return shtc_refuse(reader->error, node, "the key '%s' is missing; write %s",
                               entries.word[i], example);
    SHTC_TRY(shtc_coefficient_read(reader, shtc_given(node, "coefficient"), shtc_medium_gain,
                                   &(shtc_coefficient){0}, &law->coefficient));
    SHTC_TRY(shtc_read_positive(reader, shtc_given(node, "at"), &law->at));
    SHTC_TRY(shtc_read_number(reader, shtc_given(node, "power"), &law->power));
    if (law->power < 0 || law->power > 2)
        return shtc_refuse(reader->error, shtc_given(node, "power"),
                           "relaxations give only powers from 0 to 2");
    SHTC_TRY(read_band(reader, shtc_given(node, "band"), law->band));
    return shtc_record_formulas(
        reader, NULL,
        shtc_arena_print(&reader->arena, "{coefficient: %s, at: %s, power: %s, band: %s}",
                         shtc_yaml_string(reader, law->coefficient),
                         shtc_yaml_number(reader, law->at), shtc_yaml_number(reader, law->power),
                         shtc_yaml_numbers(reader, law->band, 2)));
}

/* Of the medium at rest, as formulas. */
typedef struct {
    const char *stiffness, *speed;
} sound;

static shtc_status find_sound(shtc_reader *reader, const shtc_tree *node, sound *result) {
    const shtc_system *system = reader->result->problem.system;
    const int rho = shtc_system_find_component(system, "rho");
    const shtc_term *term = system->derivatives.terms, *end = term + system->derivatives.term_count;
    while (term < end && term->row != rho)
        term++;
    if (term == end)
        return shtc_refuse(reader->error, node, "the rate of rho has no derivative, so no waves");
    const char *mobility = NULL;
    SHTC_TRY(shtc_medium_curvature(reader, rho, &result->stiffness));
    SHTC_TRY(shtc_medium_curvature(reader, term->column, &mobility));
    result->speed = shtc_arena_print(&reader->arena, "%.17g*sqrt((%s)*(%s))",
                                     fabs(term->coefficient), result->stiffness, mobility);
    shtc_coefficient speed;
    const shtc_status status = shtc_coefficient_parse(reader, node, result->speed, &speed);
    if (status == SHTC_INTERNAL_ERROR)
        return status;
    if (status != SHTC_OK || speed.least <= 0)
        return shtc_refuse(reader->error, node,
                           "this needs the speed of sound at rest, where the state is zero, but "
                           "the energy has none there; use liquid or linear, whose rho is the "
                           "departure from rest");
    return SHTC_OK;
}

static shtc_status spell(shtc_reader *reader, const shtc_tree *node, const char *meaning,
                         const char **formula) {
    shtc_coefficient coefficient;
    SHTC_TRY(shtc_coefficient_parse(reader, node, *formula, &coefficient));
    coefficient.meaning = meaning;
    coefficient.factor_text = shtc_yaml_number(reader, coefficient.factor); /* it is long too */
    return shtc_coefficient_spell(reader, node, &coefficient, SHTC_AVERAGE_VALUE, formula);
}

static const char *polynomial(shtc_reader *reader, const char *loss, const double terms[2]) {
    return shtc_arena_print(&reader->arena, "(%s)*((%.17g) + (%.17g)*(%s))", loss, terms[0],
                            terms[1], loss);
}

static shtc_status add_relaxation(shtc_reader *reader, const shtc_tree *node, int number,
                                  double rate, const char *compliance, shtc_field_text *rho) {
    shtc_arena *arena = &reader->arena;
    shtc_field_text *own = NULL;
    SHTC_TRY(spell(reader, node, shtc_arena_print(arena, "the compliance of relaxation %d", number),
                   &compliance));
    SHTC_TRY(shtc_medium_add_field(reader, node, shtc_arena_print(arena, "relaxation%d_X", number),
                                   shtc_arena_print(arena, "relaxation%d_Z", number), 1, &own));
    const char *exchange = shtc_arena_print(arena, "%.17g*sqrt(%s)", rate, compliance);
    shtc_medium_add_term(reader, rho, shtc_arena_print(arena, "-%.17g*%s", rate, compliance),
                         rho->dual);
    shtc_medium_add_term(reader, rho, exchange, own->dual);
    shtc_medium_add_term(reader, own, exchange, rho->dual);
    shtc_medium_add_term(reader, own, shtc_arena_print(arena, "-%.17g", rate), own->dual);
    return SHTC_OK;
}

static shtc_status add_relaxations(shtc_reader *reader, const shtc_tree *node, const char *loss,
                                   const char *stiffness, shtc_field_text *rho) {
    const shtc_case_medium *medium = &reader->result->medium;
    shtc_arena *arena = &reader->arena;
    for (int j = 0; j < medium->fit.count; j++)
        SHTC_TRY(add_relaxation(
            reader, node, j + 1, 2 * M_PI * medium->speed_frequency * medium->fit.rates[j],
            shtc_arena_print(arena, "%s/(%s)", polynomial(reader, loss, medium->fit.weights[j]),
                             stiffness),
            rho));
    const char *change = polynomial(reader, loss, medium->fit.frozen);
    const char *more = shtc_arena_print(arena, "(%s)*(1/(1 + %s) - 1)", stiffness, change);
    SHTC_TRY(spell(reader, node, "the stiffness that is added to the energy", &more));
    shtc_medium_add_energy(reader, shtc_arena_print(arena, "%s*rho^2/2", more));
    return SHTC_OK;
}

static shtc_status fit(shtc_reader *reader, const shtc_tree *node, const absorption *law,
                       const char *loss) {
    shtc_case_medium *medium = &reader->result->medium;
    const double unit = medium->speed_frequency;
    shtc_coefficient range;
    SHTC_TRY(shtc_coefficient_parse(reader, node, loss, &range));
    medium->fit = shtc_power_law_fit(&(shtc_power_law){
        law->power, {law->band[0] / unit, law->band[1] / unit}, fmax(range.largest, 0)});
    if (!(medium->fit.error <= SHTC_POWER_LAW_TOLERANCE))
        return shtc_refuse(reader->error, node,
                           "no %d relaxations fit this to 2%%, at a loss of %.3g nepers a "
                           "wavelength at the frequency %.6g; narrow the band, and check the units "
                           "of the coefficient, which are nepers over length",
                           SHTC_MAX_RELAXATIONS, 2 * M_PI * range.largest, unit);
    medium->absorption = shtc_arena_print(
        &reader->arena,
        "%d relaxation%s fit the absorption to %.2g%% from %.6g to %.6g; c holds at the frequency "
        "%.6g, and the fit to 2%% up to %.2g nepers a wavelength there",
        medium->fit.count, medium->fit.count == 1 ? "" : "s", 100 * medium->fit.error, law->band[0],
        law->band[1], unit, 2 * M_PI * medium->fit.largest_loss);
    shtc_medium_report(reader, medium->absorption);
    return SHTC_OK;
}

shtc_status shtc_read_absorption(shtc_reader *reader, shtc_tree *node) {
    if (node->kind == SHTC_NO_VALUE)
        return SHTC_OK;
    shtc_field_text *rho = NULL;
    absorption law;
    sound rest;
    SHTC_TRY(shtc_medium_find_field(reader, node, "rho", 1,
                                    "acoustics, or another wave system with the scalar rho; light "
                                    "takes medium.conductivity and medium.poles, and any system "
                                    "damping in its rates",
                                    &rho));
    SHTC_TRY(read_entries(reader, node, &law));
    SHTC_TRY(find_sound(reader, node, &rest));
    const double held = fmin(fmax(law.at, law.band[0]), law.band[1]);
    reader->result->medium.speed_frequency = held;
    const char *loss = shtc_arena_print(&reader->arena, "%.17g*(%s)*%s",
                                        pow(held / law.at, law.power) / (2 * M_PI * held),
                                        law.coefficient, rest.speed);
    SHTC_TRY(fit(reader, node, &law, loss));
    return add_relaxations(reader, node, loss, rest.stiffness, rho);
}
