#include "case/settings.h"

#include <string.h>

#include "case/encoding.h"
#include "formula/scan.h"

const char *shtc_yaml_number(shtc_reader *reader, double value) {
    shtc_text text = {0};
    shtc_text_append_number(&text, value);
    const char *digits = shtc_arena_adopt(&reader->arena, &text);
    const char *exponent = strchr(digits, 'e');
    if (!exponent || strchr(digits, '.'))
        return digits;
    /* Without a point, readers of YAML 1.1 take 1e-05 for text. */
    return shtc_arena_print(&reader->arena, "%.*s.0%s", (int)(exponent - digits), digits, exponent);
}

const char *shtc_yaml_numbers(shtc_reader *reader, const double *values, int count) {
    const char **items = shtc_arena_allocate(&reader->arena, (size_t)count, sizeof *items);
    for (int i = 0; items && i < count; i++)
        items[i] = shtc_yaml_number(reader, values[i]);
    return items ? shtc_yaml_list(reader, items, count) : "";
}

const char *shtc_yaml_list(shtc_reader *reader, const char *const *items, int count) {
    shtc_text text = {0};
    shtc_text_append(&text, "[");
    for (int i = 0; i < count; i++)
        shtc_text_append(&text, "%s%s", i ? ", " : "", items[i]);
    shtc_text_append(&text, "]");
    return shtc_arena_adopt(&reader->arena, &text);
}

const char *shtc_yaml_string(shtc_reader *reader, const char *string) {
    shtc_text text = {0};
    shtc_encoding_quote(string, &text);
    return shtc_arena_adopt(&reader->arena, &text);
}

const char *shtc_yaml_name(shtc_reader *reader, const char *name) {
    shtc_text text = {0};
    shtc_encoding_spell(name, &text);
    return shtc_arena_adopt(&reader->arena, &text);
}

shtc_status shtc_record_value(shtc_reader *reader, const char *name, const char *value) {
    const shtc_key *key = reader->key;
    shtc_setting *setting = shtc_arena_allocate(&reader->arena, 1, sizeof *setting);
    if (!setting)
        return shtc_fail_memory(reader->error);
    *setting = (shtc_setting){.section = name ? key->name : key->section,
                              .name = name ? name : key->name,
                              .value = value,
                              .identity = value,
                              .binding = key->binding};
    *(reader->last_setting ? &reader->last_setting->next : &reader->settings) = setting;
    reader->last_setting = setting;
    return SHTC_OK;
}

/* The identity is the tokens, less YAML's punctuation, with one spelling for numbers and powers. */
shtc_status shtc_record_formulas(shtc_reader *reader, const char *name, const char *value) {
    SHTC_TRY(shtc_record_value(reader, name, value));
    shtc_text text = {0};
    for (shtc_token token = {.start = value}; *token.start;) {
        shtc_error not_a_token;
        if (shtc_token_advance(&token, &not_a_token) != SHTC_OK)
            token.length = 1;
        else if (token.kind == SHTC_TOKEN_NUMBER)
            shtc_text_append_number(&text, token.value);
        else if (shtc_token_is(token, "**"))
            shtc_text_append(&text, "^");
        else
            shtc_text_append_bytes(&text, token.start, (size_t)token.length);
    }
    reader->last_setting->identity = shtc_arena_adopt(&reader->arena, &text);
    return SHTC_OK;
}

shtc_status shtc_record_order(shtc_reader *reader, const char *const *names, int count) {
    SHTC_TRY(shtc_record_value(reader, NULL, shtc_yaml_list(reader, names, count)));
    reader->last_setting->hidden = true;
    return SHTC_OK;
}

static bool is_same(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

const char *shtc_settings_text(shtc_reader *reader) {
    shtc_text text = {0};
    const char *section = NULL;
    for (const shtc_setting *setting = reader->settings; setting; setting = setting->next) {
        if (setting->hidden)
            continue;
        if (setting->section && !is_same(setting->section, section))
            shtc_text_append(&text, "%s:\n", setting->section);
        section = setting->section;
        shtc_text_append(&text, "%s%s: %s\n", section ? "  " : "",
                         shtc_yaml_name(reader, setting->name), setting->value);
    }
    return shtc_arena_adopt(&reader->arena, &text);
}

static const shtc_setting *find_twin(const shtc_case *other, const shtc_setting *setting) {
    const shtc_setting *twin = other->reader->settings;
    while (twin &&
           !(is_same(twin->name, setting->name) && is_same(twin->section, setting->section)))
        twin = twin->next;
    return twin;
}

static shtc_status refuse_change(const shtc_case *the_case, const shtc_setting *now,
                                 const shtc_setting *stored, shtc_error *error) {
    const shtc_setting *setting = now ? now : stored;
    shtc_error_set(error, SHTC_BAD_INPUT, "is %.300s here, but %.300s in the checkpoint; %s",
                   now ? now->value : "not given", stored ? stored->value : "not given",
                   setting->binding == SHTC_FIXES_COLUMNS
                       ? "a resumed run must keep the columns of its tables, so restore it, or "
                         "branch into a new folder with --from"
                       : "a run cannot continue with another grid or other physics, so restore it, "
                         "or start a new run");
    shtc_text key = {0};
    if (setting->section)
        shtc_text_append(&key, "%s.", setting->section);
    shtc_text_append(&key, "%s", setting->name);
    shtc_case_blame(the_case, shtc_text_string(&key), error);
    shtc_text_free(&key);
    return SHTC_BAD_INPUT;
}

static shtc_status compare_values(const shtc_case *now, const shtc_case *stored, shtc_binding least,
                                  bool hidden, shtc_error *error) {
    for (const shtc_setting *setting = now->reader->settings; setting; setting = setting->next) {
        if (setting->binding < least || setting->hidden != hidden)
            continue;
        const shtc_setting *twin = find_twin(stored, setting);
        if (!twin || !is_same(twin->identity, setting->identity))
            return refuse_change(now, setting, twin, error);
    }
    return SHTC_OK;
}

/* Changes go before removals, and those before the order of entries: the first names the cause. */
shtc_status shtc_settings_compare(const shtc_case *now, const shtc_case *stored, shtc_binding least,
                                  shtc_error *error) {
    SHTC_TRY(compare_values(now, stored, least, false, error));
    for (const shtc_setting *setting = stored->reader->settings; setting; setting = setting->next)
        if (setting->binding >= least && !find_twin(now, setting))
            return refuse_change(now, NULL, setting, error);
    return compare_values(now, stored, least, true, error);
}
