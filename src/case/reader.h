/* What the parts of the case reader share. Each part calls only those after it:
 *
 *   case, keys, sections (the files read_*.c), coefficient, medium, values, settings, mapping,
 *   reader, words, tree */
#ifndef SHTC_CASE_READER_H
#define SHTC_CASE_READER_H

#include "case/case.h"
#include "case/limits.h"
#include "case/tree.h"
#include "model/catalogue.h"

/* What a setting determines, and so whether a continued run may change it. */
typedef enum { SHTC_UNUSED, SHTC_MAY_CHANGE, SHTC_FIXES_COLUMNS, SHTC_FIXES_PHYSICS } shtc_binding;

typedef struct shtc_reader shtc_reader;
typedef shtc_status shtc_read_function(shtc_reader *reader, shtc_tree *node);

typedef struct {
    const char *section; /* NULL at the top level */
    const char *name;
    shtc_read_function *read; /* is also called for a key without a value */
    shtc_binding binding;
    const char *fallback; /* the default, "required", or NULL to leave it to `read` */
    const char *help;
} shtc_key;

/* One line of the case as run. */
typedef struct shtc_setting {
    const char *section, *name;
    const char *value;    /* in YAML */
    const char *identity; /* equal for values that mean the same */
    shtc_binding binding;
    bool hidden; /* compared, but not written */
    struct shtc_setting *next;
} shtc_setting;

typedef struct {
    const shtc_tree *node; /* NULL for the default of a named energy */
    shtc_setting *setting; /* whose binding is the strongest of the parameter's uses */
} shtc_parameter_origin;

/* What the keys under `medium` have gathered. */
typedef struct {
    shtc_field_text *fields; /* the system's, and then its own; NULL if there is no medium */
    int field_count, component_count, material_count;
    const char *energy; /* that it adds, or NULL */
    double epsilon0;
    bool has_warned;
    shtc_system *system;
} shtc_medium;

enum { SHTC_MAX_FORMULAS = SHTC_MAX_MATERIALS + 3 * SHTC_MAX_COMPONENTS };

/* Lives as long as its case, and owns its memory. */
struct shtc_reader {
    shtc_case *result;
    shtc_error *error; /* only while reading */
    shtc_arena arena;
    shtc_tree root;
    const char *directory; /* that replaces output.directory, or NULL */
    const shtc_key *key;   /* being read */
    shtc_setting *settings, *last_setting;

    shtc_system *own_system;               /* NULL for a named one */
    const shtc_named_energy *named_energy; /* NULL for a formula */
    const char *energy_text;
    bool smoothing;
    shtc_medium medium;
    shtc_scope scope;
    shtc_parameter_origin *parameter_origins;
    shtc_formula *formulas[SHTC_MAX_FORMULAS];
    int formula_count;
};

/* Notes that the parameters just marked as used determine so much. */
void shtc_reader_note_uses(shtc_reader *reader, shtc_binding binding);

void shtc_reader_warn(shtc_reader *reader, const shtc_tree *node, const char *message);

#endif
