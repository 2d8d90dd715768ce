/* What the parts of the case reader share. Each key of the table in keys.c has a function that
 * checks its node, stores the value in the case, and records it for the text of the case as run. */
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
    const char *fallback; /* the default, shtc_required, or NULL to leave it to `read` */
    const char *help;
} shtc_key;

extern const char shtc_required[];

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

    const shtc_named_energy *named_energy; /* NULL for a formula */
    const char *energy_text;
    shtc_scope scope;
    shtc_parameter_origin *parameter_origins;
    shtc_formula *formulas[SHTC_MAX_FORMULAS];
    const char *formula_texts[SHTC_MAX_FORMULAS];
    int formula_count;
};

/* Some words, to choose from or to list in a message. */
typedef struct {
    const char *word[32]; /* ends at the first NULL */
} shtc_words;

/* keys.c */
shtc_status shtc_reader_read_keys(shtc_reader *reader);

/* override.c */
shtc_status shtc_reader_override(shtc_reader *reader, const char *argument);

/* words.c. Letter case is ignored. */
void shtc_words_add(shtc_words *words, const char *word); /* unless it is there */
int shtc_words_find(const shtc_words *words, const char *word);
const char *shtc_words_advise(shtc_arena *arena, const shtc_words *words, const char *unknown);
shtc_status shtc_read_choice(shtc_reader *reader, const shtc_tree *node, const shtc_words *words,
                             int *choice);
/* Checks that `node` is a mapping, or empty, with no other keys than `words`, and none twice. */
shtc_status shtc_check_keys(shtc_reader *reader, const shtc_tree *node, const shtc_words *words);
shtc_status shtc_check_mapping(shtc_reader *reader, const shtc_tree *node, const char *example);

/* values.c */
shtc_tree *shtc_given(const shtc_tree *mapping, const char *key); /* NULL without a value */
bool shtc_is_removed(const shtc_tree *node);                      /* by --set KEY=null */
/* Trimmed and on one line. `expected` is for the message if it is no scalar. */
shtc_status shtc_read_text(shtc_reader *reader, const shtc_tree *node, const char *expected,
                           const char **text);
/* The same for a formula, none of whose numbers may underflow. */
shtc_status shtc_read_formula_text(shtc_reader *reader, const shtc_tree *node, const char *expected,
                                   const char **text);
shtc_status shtc_read_path(shtc_reader *reader, const shtc_tree *node, const char **path);
shtc_status shtc_read_number(shtc_reader *reader, const shtc_tree *node, double *value);
shtc_status shtc_read_positive(shtc_reader *reader, const shtc_tree *node, double *value);
shtc_status shtc_read_count(shtc_reader *reader, const shtc_tree *node, int least, int most,
                            int *count);
/* The node for each of the grid's axes: the entries of a list, or one scalar for all. */
shtc_status shtc_read_axes(shtc_reader *reader, const shtc_tree *node, const shtc_tree *axes[3]);
shtc_status shtc_read_coordinate(shtc_reader *reader, const shtc_tree *node, int axis,
                                 double *coordinate); /* within the domain */
shtc_status shtc_read_point(shtc_reader *reader, const shtc_tree *node, double point[3]);
shtc_status shtc_read_formula(shtc_reader *reader, const shtc_tree *node, bool has_time,
                              const shtc_formula **formula, const char **text);
/* Notes that the parameters just marked as used determine so much. */
void shtc_reader_note_uses(shtc_reader *reader, shtc_binding binding);

/* settings.c. The shtc_yaml functions spell values, in the reader's memory. */
const char *shtc_yaml_number(shtc_reader *reader, double value);
const char *shtc_yaml_numbers(shtc_reader *reader, const double *values, int count);
const char *shtc_yaml_list(shtc_reader *reader, const char *const *items, int count);
const char *shtc_yaml_string(shtc_reader *reader, const char *string);
/* Records the key being read or, with a name, one of its entries. */
shtc_status shtc_record_value(shtc_reader *reader, const char *name, const char *value);
shtc_status shtc_record_formulas(shtc_reader *reader, const char *name, const char *value);
shtc_status shtc_record_order(shtc_reader *reader, const char *const *names, int count);
const char *shtc_settings_text(shtc_reader *reader);
shtc_status shtc_settings_compare(const shtc_case *now, const shtc_case *stored, shtc_binding least,
                                  shtc_error *error);

/* case.c */
void shtc_reader_warn(shtc_reader *reader, const shtc_tree *node, const char *message);

/* read_model.c */
shtc_read_function shtc_read_system, shtc_read_energy, shtc_read_parameters, shtc_read_materials;
shtc_status shtc_reader_create_energy(shtc_reader *reader);
shtc_status shtc_reader_check_unused(shtc_reader *reader);

/* read_grid.c */
shtc_read_function shtc_read_cells, shtc_read_lower, shtc_read_upper, shtc_read_boundary,
    shtc_read_pml_cells;

/* read_scheme.c */
shtc_read_function shtc_read_scheme_name, shtc_read_order, shtc_read_time_order, shtc_read_flux,
    shtc_read_relaxation, shtc_read_preconditioner, shtc_read_end, shtc_read_dt, shtc_read_cfl;

/* read_fields.c */
shtc_read_function shtc_read_initial, shtc_read_exact, shtc_read_sources;
/* A formula in position or a dataset, recorded under `name`. `text` is NULL for a dataset. */
shtc_status shtc_read_data(shtc_reader *reader, const shtc_tree *node, const char *name,
                           shtc_case_data *data, const char **text);

/* read_output.c */
shtc_read_function shtc_read_directory, shtc_read_every, shtc_read_times,
    shtc_read_diagnostics_every, shtc_read_fields, shtc_read_stride, shtc_read_box, shtc_read_plane,
    shtc_read_precision, shtc_read_probes_every;

/* read_probes.c */
shtc_read_function shtc_read_probes;

/* read_checkpoint.c */
shtc_read_function shtc_read_every_steps, shtc_read_every_wall, shtc_read_keep;

#endif
