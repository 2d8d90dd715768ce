#include "case/reader.h"

#include <string.h>

void shtc_reader_note_uses(shtc_reader *reader, shtc_binding binding) {
    for (int i = 0; i < reader->scope.parameter_count; i++) {
        shtc_setting *setting = reader->parameter_origins[i].setting;
        if (reader->scope.parameters[i].used && setting->binding < binding)
            setting->binding = binding;
        reader->scope.parameters[i].used = false;
    }
}

void shtc_reader_warn(shtc_reader *reader, const shtc_tree *node, const char *message) {
    shtc_case *result = reader->result;
    shtc_error warning;
    shtc_error_set(&warning, SHTC_OK, "%s", message);
    shtc_tree_blame(node, NULL, &warning);
    if (result->warning_count < SHTC_MAX_WARNINGS)
        result->warnings[result->warning_count++] =
            shtc_arena_print(&reader->arena, "%s", warning.message);
}

void shtc_case_blame(const shtc_case *the_case, const char *key, shtc_error *error) {
    const shtc_tree *node = &the_case->reader->root;
    for (const char *rest = key; *rest; rest += *rest == '.') {
        const size_t length = strcspn(rest, ".");
        const shtc_tree *child = shtc_tree_find(node, rest, length, true);
        if (!child)
            break;
        node = child;
        rest += length;
    }
    shtc_tree_blame(node, key, error);
}
