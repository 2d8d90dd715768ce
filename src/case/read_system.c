/* system: a name, or fields with their rates. */
#include "case/encoding.h"
#include "case/sections.h"
#include "io/snapshot.h"

static shtc_status read_named(shtc_reader *reader, const shtc_tree *node) {
    SHTC_TRY(shtc_systems_prepare(reader->error));
    shtc_words names = {0};
    for (int i = 0; shtc_system_at(i); i++)
        shtc_words_add(&names, shtc_system_at(i)->name);
    int index = 0;
    SHTC_TRY(shtc_read_choice(reader, node, &names, &index));
    reader->result->problem.system = shtc_system_at(index);
    return shtc_record_value(reader, NULL, names.word[index]);
}

static shtc_status read_kind(shtc_reader *reader, const shtc_tree *node, int *size) {
    static const int sizes[] = {1, 3, 6};
    shtc_words kinds = {0};
    for (int i = 0; i < 3; i++)
        shtc_words_add(&kinds, shtc_field_kind(sizes[i]));
    int index = 0;
    SHTC_TRY(shtc_read_choice(reader, node, &kinds, &index));
    *size = sizes[index];
    return SHTC_OK;
}

static shtc_status read_rates(shtc_reader *reader, const shtc_tree *node, shtc_field_text *field) {
    const bool is_list = node->kind == SHTC_LIST;
    if (is_list && node->count != field->size)
        return shtc_refuse(reader->error, node,
                           "the list has %d entries, but the field has %d component%s; give one "
                           "formula, or one for each",
                           node->count, field->size, field->size == 1 ? "" : "s");
    field->rate_count = is_list ? field->size : 1;
    const shtc_tree *entry = is_list ? node->first : node;
    for (int k = 0; k < field->rate_count; k++, entry = entry->next)
        SHTC_TRY(shtc_read_formula_text(reader, entry, "a formula", &field->rates[k]));
    return SHTC_OK;
}

static shtc_status check_entries(shtc_reader *reader, const shtc_tree *node) {
    static const shtc_words keys = {{"kind", "dual", "rate"}};
    SHTC_TRY(shtc_check_keys(reader, node, &keys));
    for (int i = 0; keys.word[i]; i++)
        if (!shtc_given(node, keys.word[i]))
            return shtc_refuse(reader->error, node,
                               "the key '%s' is missing; write a field as B: {kind: vector, dual: "
                               "H, rate: -curl(E)}",
                               keys.word[i]);
    return SHTC_OK;
}

static shtc_status check_free(shtc_reader *reader, const shtc_tree *node, const char *name) {
    if (shtc_snapshot_reserves(name))
        return shtc_refuse(reader->error, node,
                           "snapshots have another use for the name '%s'; choose another", name);
    return SHTC_OK;
}

void shtc_case_spell_field(const shtc_field_text *field, shtc_text *text) {
    shtc_text_append(text, "{kind: %s, dual: ", shtc_field_kind(field->size));
    shtc_encoding_spell(field->dual, text);
    shtc_text_append(text, ", rate: %s", field->rate_count > 1 ? "[" : "");
    for (int k = 0; k < field->rate_count; k++) {
        shtc_text_append(text, "%s", k ? ", " : "");
        shtc_encoding_spell(field->rates[k], text);
    }
    shtc_text_append(text, "%s}", field->rate_count > 1 ? "]" : "");
}

static shtc_status add_field(shtc_reader *reader, const shtc_tree *node) {
    shtc_field_text field = {.name = node->key};
    SHTC_TRY(check_entries(reader, node));
    SHTC_TRY(read_kind(reader, shtc_given(node, "kind"), &field.size));
    SHTC_TRY(shtc_read_text(reader, shtc_given(node, "dual"), "a name", &field.dual));
    SHTC_TRY(read_rates(reader, shtc_given(node, "rate"), &field));
    SHTC_TRY(check_free(reader, node, field.name));
    SHTC_TRY(check_free(reader, node, field.dual));
    const shtc_status status = shtc_system_declare(reader->own_system, &field, reader->error);
    if (status != SHTC_OK) {
        shtc_tree_blame(node, NULL, reader->error);
        return status;
    }
    shtc_text text = {0};
    shtc_case_spell_field(&field, &text);
    return shtc_record_formulas(reader, field.name, shtc_arena_adopt(&reader->arena, &text));
}

shtc_status shtc_read_system(shtc_reader *reader, shtc_tree *node) {
    if (node->kind != SHTC_MAPPING)
        return read_named(reader, node);
    SHTC_TRY(shtc_check_mapping(reader, node, "FIELD"));
    SHTC_TRY(shtc_system_create(&reader->own_system, reader->error));
    const shtc_system *system = reader->result->problem.system = reader->own_system;
    const char *names[SHTC_MAX_FIELDS] = {0};
    SHTC_FOR_CHILDREN(entry, node) {
        if (shtc_is_removed(entry))
            continue;
        SHTC_TRY(add_field(reader, entry));
        names[system->field_count - 1] = entry->key;
    }
    if (system->field_count == 0)
        return shtc_refuse(reader->error, node,
                           "there are no fields; `shtc list systems` prints some to copy");
    /* A checkpoint holds components by their position. */
    return shtc_record_order(reader, names, system->field_count);
}

shtc_status shtc_reader_define_system(shtc_reader *reader) {
    if (!reader->own_system)
        return SHTC_OK;
    const char *culprit = NULL;
    const shtc_status status =
        shtc_system_define(reader->own_system, &reader->scope, &culprit, reader->error);
    if (status != SHTC_OK)
        shtc_case_blame(reader->result,
                        culprit ? shtc_arena_print(&reader->arena, "system.%s.rate", culprit)
                                : "system",
                        reader->error);
    shtc_reader_note_uses(reader, SHTC_FIXES_PHYSICS);
    return status;
}
