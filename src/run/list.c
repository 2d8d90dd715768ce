/* shtc list: help drawn from the tables that the solver itself uses. */
#include <math.h>
#include <string.h>

#include "case/case.h"
#include "model/catalogue.h"
#include "run/listener.h"

static void list_systems(shtc_text *text) {
    const shtc_system *system;
    for (int i = 0; (system = shtc_system_at(i)); i++) {
        shtc_text_append(text, "  %s: %s\n    state:", system->name, system->summary);
        for (int c = 0; c < system->component_count; c++)
            shtc_text_append(text, " %s", system->components[c].name);
        shtc_text_append(text, "\n    duals:");
        for (int c = 0; c < system->component_count; c++)
            shtc_text_append(text, " %s", system->components[c].dual);
        shtc_text_append(text, "\n%s", system->is_fluid ? "" : "    system:\n");
        for (int f = 0; f < system->field_count && !system->is_fluid; f++) {
            shtc_text_append(text, "      %s: ", system->fields[f].name);
            shtc_case_spell_field(&system->fields[f].text, text);
            shtc_text_append(text, "\n");
        }
    }
}

static void list_energies(shtc_text *text) {
    const shtc_named_energy *energy;
    for (int i = 0; (energy = shtc_catalogue_at(i)); i++) {
        shtc_text_append(text, "  %s (%s)\n    %s\n", energy->name, energy->system,
                         energy->formula);
        for (int p = 0; p < energy->parameter_count; p++) {
            shtc_text_append(text, "%s%s", p == 0 ? "    with " : ", ", energy->parameters[p].name);
            const bool required = isnan(energy->parameters[p].value);
            shtc_text_append(text, "%s", required ? " (required)" : " = ");
            if (!required)
                shtc_text_append_number(text, energy->parameters[p].value);
        }
        if (energy->parameter_count > 0)
            shtc_text_append(text, "\n");
    }
}

static void list_functions(shtc_text *text) {
    shtc_text_append(text, "  + - * / ^ ** < <= > >= == != pi\n");
    const char *usage;
    for (int i = 0; (usage = shtc_formula_function_usage(i)); i++)
        shtc_text_append(text, "  %s\n", usage);
}

static const struct {
    const char *name, *title;
    void (*list)(shtc_text *text);
} topics[] = {{"systems", "Systems", list_systems},
              {"energies", "Named energies", list_energies},
              {"keys", "Case keys", shtc_case_describe_keys},
              {"functions", "Operators and functions", list_functions}};

shtc_status shtc_list(const char *topic, shtc_listener listener, shtc_error *error) {
    SHTC_TRY(shtc_systems_prepare(error));
    shtc_text text = {0};
    for (size_t i = 0; i < sizeof topics / sizeof *topics; i++) {
        if (topic && strcmp(topic, topics[i].name) != 0)
            continue;
        shtc_text_append(&text, "%s%s\n", text.length > 0 ? "\n" : "", topics[i].title);
        topics[i].list(&text);
    }
    if (text.length == 0 && !text.failed)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "no topic is called '%s'; there are systems, energies, keys and functions",
                         topic);
    return shtc_tell_text(listener, SHTC_REPORT, &text, error);
}
