/* libyaml's events to a tree, within limits and with the causes of common slips. */
#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <yaml.h>

#include "case/encoding.h"
#include "case/limits.h"
#include "case/tree.h"

typedef struct {
    shtc_arena *arena;
    shtc_error *error;
    const char *text;
    yaml_parser_t yaml;
    yaml_event_t event;
    shtc_tree *last_plain;            /* the previous event if it was a scalar without quotes */
    yaml_mark_t last_start, last_end; /* of the previous event */
    struct {
        const char *name;
        const shtc_tree *node;
    } anchors[SHTC_MAX_ALIASES];
    int anchor_count, alias_count, copy_count;
    size_t text_bytes;
} parser;

static int line_of(const shtc_tree *node, yaml_mark_t mark) {
    return node->line > 0 ? (int)mark.line + 1 : 0;
}

static const char *find_line(const char *text, size_t line) {
    for (; line > 0 && strchr(text, '\n'); line--)
        text = strchr(text, '\n') + 1;
    return text;
}

/* Fails if the line shows a cause that libyaml would describe obscurely. */
static shtc_status inspect_line(const parser *p, const shtc_tree *node, yaml_mark_t mark) {
    const shtc_tree place = {.origin = node->origin, .line = line_of(node, mark)};
    const char *line = find_line(p->text, mark.line);
    const char *lookalike = shtc_encoding_lookalike(line, strcspn(line, "#\n"));
    const char *colon = line + strspn(line, " " SHTC_LETTERS "0123456789");
    if (memchr(line, '\t', strspn(line, " \t-")))
        return shtc_refuse(p->error, &place, "a tab is used as indentation; indent with spaces");
    if (lookalike)
        return shtc_refuse(p->error, &place, "this line has %s", lookalike);
    if (*colon == '=' || (*colon == ':' && !strchr(" \t\n", colon[1])))
        return shtc_refuse(p->error, &place,
                           "write a colon and a space between a key and its value");
    if (strncmp(line, "```", 3) == 0)
        return shtc_refuse(p->error, &place, "this is a Markdown fence, not YAML; remove the line");
    return SHTC_OK;
}

static shtc_status refuse_syntax(const parser *p, const shtc_tree *node) {
    const yaml_parser_t *yaml = &p->yaml;
    if (yaml->error == YAML_MEMORY_ERROR)
        return shtc_fail_memory(p->error);
    const bool lacks_colon = strstr(yaml->problem, "expected ':'") != NULL;
    const yaml_mark_t mark = lacks_colon ? yaml->context_mark : yaml->problem_mark;
    SHTC_TRY(inspect_line(p, node, mark));
    /* A broken key reads as text, which runs on until the next line's colon. */
    SHTC_TRY(inspect_line(p, node, p->last_start));
    const char *context = "";
    if (yaml->context && node->line > 0 && yaml->context_mark.line != mark.line)
        context = shtc_arena_print(p->arena, " %s that starts on line %d", yaml->context,
                                   line_of(node, yaml->context_mark));
    const shtc_tree place = {.origin = node->origin, .line = line_of(node, mark)};
    return shtc_refuse(p->error, &place,
                       "invalid YAML: %s%s; check the indentation, the brackets and the space "
                       "after each colon, and put formulas in quotes",
                       yaml->problem, context);
}

static shtc_status advance(parser *p, const shtc_tree *node) {
    p->last_start = p->event.start_mark;
    p->last_end = p->event.end_mark;
    yaml_event_delete(&p->event);
    return yaml_parser_parse(&p->yaml, &p->event) ? SHTC_OK : refuse_syntax(p, node);
}

static shtc_status add_child(parser *p, shtc_tree *parent, shtc_tree **child) {
    int depth = 1;
    for (const shtc_tree *at = parent->parent; at; at = at->parent)
        depth++;
    if (depth > SHTC_MAX_CASE_DEPTH)
        return shtc_refuse(p->error, parent, "nesting is limited to %d levels; check the brackets",
                           SHTC_MAX_CASE_DEPTH);
    if (parent->count == SHTC_MAX_ENTRIES)
        return shtc_refuse(p->error, parent, "a list or mapping is limited to %d entries",
                           SHTC_MAX_ENTRIES);
    if (p->copy_count > SHTC_MAX_COPIES || p->text_bytes > SHTC_MAX_CASE_BYTES)
        return shtc_refuse(p->error, parent,
                           "a case is limited to %d bytes with its aliases expanded, and those may "
                           "stand for %d values",
                           SHTC_MAX_CASE_BYTES, SHTC_MAX_COPIES);
    *child = shtc_tree_add(p->arena, parent, NULL);
    return *child ? SHTC_OK : shtc_fail_memory(p->error);
}

static shtc_status copy_value(parser *p, const shtc_tree *from, shtc_tree *to) {
    to->kind = from->kind;
    to->text = from->text;
    p->text_bytes += strlen(from->text);
    SHTC_FOR_CHILDREN(child, from) {
        shtc_tree *copy = NULL;
        p->copy_count++;
        SHTC_TRY(add_child(p, to, &copy));
        copy->key = child->key;
        SHTC_TRY(copy_value(p, child, copy));
    }
    return SHTC_OK;
}

static shtc_status read_alias(parser *p, shtc_tree *node) {
    const char *name = (const char *)p->event.data.alias.anchor;
    if (++p->alias_count > SHTC_MAX_ALIASES)
        return shtc_refuse(p->error, node, "a case is limited to %d aliases; use parameters",
                           SHTC_MAX_ALIASES);
    for (int i = p->anchor_count - 1; i >= 0; i--)
        if (strcmp(p->anchors[i].name, name) == 0)
            return copy_value(p, p->anchors[i].node, node);
    return shtc_refuse(p->error, node, "the alias *%.60s has no complete anchor &%.60s before it",
                       name, name);
}

static shtc_status read_scalar(parser *p, shtc_tree *node) {
    const char *text = (const char *)p->event.data.scalar.value;
    if (strlen(text) != p->event.data.scalar.length || strstr(text, SHTC_UNREADABLE))
        return shtc_refuse(p->error, node,
                           "a character here is not UTF-8 text; retype it, and save as UTF-8");
    node->kind = SHTC_SCALAR;
    node->text = shtc_arena_print(p->arena, "%s", text);
    p->text_bytes += strlen(text);
    if (p->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE)
        return SHTC_OK;
    p->last_plain = node;
    if (!*text || strcmp(text, "~") == 0 || strcasecmp(text, "null") == 0)
        node->kind = SHTC_NO_VALUE;
    return SHTC_OK;
}

static bool leaves_bracket_open(const char *text) {
    int open = 0;
    for (; *text; text++)
        open += (*text == '(') - (*text == ')');
    return open > 0;
}

/* Inside [ ] and { } every comma separates, also one that was meant as part of a value. */
static shtc_status check_comma(parser *p, shtc_tree *entry) {
    const shtc_tree *before = p->last_plain;
    if (!before || before->next != entry)
        return SHTC_OK;
    if (leaves_bracket_open(before->text))
        return shtc_refuse(p->error, before,
                           "the formula '%.60s' is split at its comma, or lacks a ')'; inside [ ] "
                           "and { }, put a formula in quotes",
                           before->text);
    if (p->event.type != YAML_SCALAR_EVENT || !*before->text)
        return SHTC_OK;
    const char *after = (const char *)p->event.data.scalar.value;
    entry->splits_digits = p->event.start_mark.index == p->last_end.index + 1 &&
                           isdigit((unsigned char)before->text[strlen(before->text) - 1]) &&
                           isdigit((unsigned char)after[0]);
    if (entry->splits_digits && (entry->parent->kind == SHTC_MAPPING ||
                                 (after[0] == '0' && isdigit((unsigned char)after[1]))))
        return shtc_refuse(p->error, before,
                           "'%.60s,%.60s' has a decimal comma; write a point, and no separator "
                           "between thousands",
                           before->text, after);
    return SHTC_OK;
}

static shtc_status read_key(parser *p, shtc_tree *entry) {
    if (p->event.type != YAML_SCALAR_EVENT)
        return shtc_refuse(p->error, entry, "a key must be a word; check the brackets and colons");
    SHTC_TRY(read_scalar(p, entry));
    const char *key = entry->text;
    entry->key = key;
    entry->text = "";
    const char *lookalike = shtc_encoding_lookalike(key, strlen(key));
    if (lookalike)
        return shtc_refuse(p->error, entry, "the key or its indentation has %s", lookalike);
    return advance(p, entry);
}

static shtc_status read_value(parser *p, shtc_tree *node);

static shtc_status read_entries(parser *p, shtc_tree *node, shtc_tree_kind kind, bool in_brackets) {
    node->kind = kind;
    SHTC_TRY(advance(p, node));
    while (p->event.type != YAML_SEQUENCE_END_EVENT && p->event.type != YAML_MAPPING_END_EVENT) {
        shtc_tree *entry = NULL;
        SHTC_TRY(add_child(p, node, &entry));
        entry->line = line_of(node, p->event.start_mark);
        if (in_brackets)
            SHTC_TRY(check_comma(p, entry));
        if (kind == SHTC_MAPPING)
            SHTC_TRY(read_key(p, entry));
        SHTC_TRY(read_value(p, entry));
        SHTC_TRY(advance(p, node));
    }
    return kind == SHTC_MAPPING ? shtc_tree_check_duplicates(p->arena, node, p->error) : SHTC_OK;
}

static shtc_status read_content(parser *p, shtc_tree *node) {
    const yaml_event_t *event = &p->event;
    if (event->type == YAML_SCALAR_EVENT)
        return read_scalar(p, node);
    if (event->type == YAML_SEQUENCE_START_EVENT)
        return read_entries(p, node, SHTC_LIST,
                            event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE);
    return read_entries(p, node, SHTC_MAPPING,
                        event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE);
}

static shtc_status read_value(parser *p, shtc_tree *node) {
    p->last_plain = NULL;
    if (p->event.type == YAML_ALIAS_EVENT)
        return read_alias(p, node);
    /* The events of scalars, lists and mappings all begin with these two members. */
    const char *anchor = (const char *)p->event.data.scalar.anchor;
    const char *tag = (const char *)p->event.data.scalar.tag;
    if (tag && strstr(tag, "tag:yaml.org,2002:") != tag)
        return shtc_refuse(p->error, node, "the tag %.60s has no meaning here; remove it", tag);
    if (!anchor)
        return read_content(p, node);
    anchor = shtc_arena_print(p->arena, "%s", anchor);
    SHTC_TRY(read_content(p, node));
    if (p->anchor_count == SHTC_MAX_ALIASES)
        return shtc_refuse(p->error, node, "a case is limited to %d anchors; use parameters",
                           SHTC_MAX_ALIASES);
    p->anchors[p->anchor_count].name = anchor;
    p->anchors[p->anchor_count++].node = node;
    return SHTC_OK;
}

/* Empty documents, as a stray "---" makes, are passed over. */
static shtc_status read_documents(parser *p, shtc_tree *node) {
    while (p->event.type != YAML_STREAM_END_EVENT) {
        const bool starts = p->event.type == YAML_DOCUMENT_START_EVENT;
        SHTC_TRY(advance(p, node));
        if (!starts || (p->event.type == YAML_SCALAR_EVENT && !p->event.data.scalar.length))
            continue;
        node->line = line_of(node, p->event.start_mark);
        if (node->kind != SHTC_NO_VALUE)
            return shtc_refuse(p->error, node,
                               "a second YAML document starts here; keep one case in a file");
        SHTC_TRY(read_value(p, node));
    }
    return SHTC_OK;
}

shtc_status shtc_tree_parse(shtc_arena *arena, const char *bytes, size_t length, shtc_tree *node,
                            shtc_error *error) {
    if (length > SHTC_MAX_CASE_BYTES)
        return shtc_refuse(error, node,
                           "a case is limited to %d bytes; put large data in an HDF5 dataset",
                           SHTC_MAX_CASE_BYTES);
    shtc_text text = {0};
    shtc_encoding_decode(bytes, length, &text);
    parser p = {.arena = arena, .error = error, .text = shtc_text_string(&text)};
    if (text.failed || !yaml_parser_initialize(&p.yaml)) {
        shtc_text_free(&text);
        return shtc_fail_memory(error);
    }
    yaml_parser_set_input_string(&p.yaml, (const unsigned char *)p.text, text.length);
    const shtc_status status = read_documents(&p, node);
    yaml_event_delete(&p.event);
    yaml_parser_delete(&p.yaml);
    shtc_text_free(&text);
    return status;
}
