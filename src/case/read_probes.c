/* The entries under `probes`. */
#include <string.h>

#include "case/sections.h"

shtc_status shtc_check_entry_name(shtc_reader *reader, const shtc_tree *node, const char *use) {
    const char *name = node->key;
    const size_t length = strspn(name, SHTC_LETTERS "0123456789-");
    if (length == 0 || name[length] || name[0] == '-' || length > SHTC_MAX_NAME_LENGTH)
        return shtc_refuse(reader->error, node,
                           "this name cannot %s; write up to %d ASCII letters, digits, _ "
                           "and -, not starting with -",
                           use, SHTC_MAX_NAME_LENGTH);
    return SHTC_OK;
}

static shtc_status add_probe(shtc_reader *reader, const shtc_tree *node) {
    shtc_case *result = reader->result;
    SHTC_TRY(shtc_check_entry_name(reader, node, "head a column"));
    SHTC_TRY(shtc_check_keys(reader, node, &(shtc_words){{"at"}}));
    const shtc_tree *at = shtc_given(node, "at");
    if (!at || (at->kind != SHTC_LIST && result->problem.domain.dimension > 1))
        return shtc_refuse(
            reader->error, node,
            "the position is missing; write {at: [...]}, with a coordinate for each axis");
    double *position = &result->probe_positions[3 * (size_t)result->probe_count];
    SHTC_TRY(shtc_read_point(reader, at, position));
    result->probe_names[result->probe_count++] = node->key;
    const char *spelt = shtc_yaml_numbers(reader, position, result->problem.domain.dimension);
    return shtc_record_value(reader, node->key,
                             shtc_arena_print(&reader->arena, "{at: %s}", spelt));
}

shtc_status shtc_read_probes(shtc_reader *reader, shtc_tree *node) {
    shtc_case *result = reader->result;
    SHTC_TRY(shtc_check_mapping(reader, node, "NAME"));
    if (node->count > SHTC_MAX_ENTRIES)
        return shtc_refuse(reader->error, node, "a case is limited to %d probes", SHTC_MAX_ENTRIES);
    const size_t most = (size_t)node->count;
    result->probe_names = shtc_arena_allocate(&reader->arena, most, sizeof *result->probe_names);
    result->probe_positions = shtc_arena_allocate(&reader->arena, 3 * most, sizeof(double));
    if (!result->probe_names || !result->probe_positions)
        return shtc_fail_memory(reader->error);
    SHTC_FOR_CHILDREN(entry, node) {
        if (!shtc_is_removed(entry))
            SHTC_TRY(add_probe(reader, entry));
    }
    return shtc_record_order(reader, result->probe_names, result->probe_count);
}
