/* A case file, read and checked. Nothing here communicates: every rank parses the same bytes. */
#ifndef SHTC_CASE_CASE_H
#define SHTC_CASE_CASE_H

#include "analysis/monitor/plan.h"
#include "base/text.h"
#include "formula/graph.h"
#include "io/selection.h"
#include "model/power_law.h"
#include "scheme/solver.h"

typedef struct {
    const char *path; /* named in messages; its folder anchors datasets, its stem the output */
    const char *bytes;
    size_t length;
    const char *const *overrides; /* KEY=VALUE, as given to --set */
    int override_count;
    const char *directory; /* replaces output.directory unless NULL */
} shtc_case_source;

/* Values in an HDF5 file, which the reader never opens. */
typedef struct {
    const char *file; /* an absolute path, or NULL where there is no dataset */
    const char *name;
} shtc_case_dataset;

/* A function of position: a formula, a dataset, or neither for zero. */
typedef struct {
    const shtc_formula *formula;
    shtc_case_dataset dataset;
    const char *key; /* for shtc_case_blame; NULL if the case does not give it */
} shtc_case_data;

/* Initial data of a whole vector or tensor. Where `key` is not NULL, its components have no data.
 */
typedef struct {
    bool has_potential;
    const shtc_formula *potential[3]; /* for shtc_state_set_potential */
    shtc_case_dataset dataset;        /* with a last index of 3 or 6 */
    const char *key;
} shtc_case_vector;

typedef struct {
    const char *directory;
    double every;        /* 0: none between the start and the end, apart from `times` */
    const double *times; /* ascending and distinct; some may lie beyond the end */
    int time_count;
    int diagnostics_every, probes_every;
    shtc_selection selection;
} shtc_case_output;

typedef struct {
    int every_steps;   /* 0: never by step count */
    double every_wall; /* seconds; 0: never by the clock */
    int keep;
} shtc_case_checkpoint;

typedef struct {
    const char *report;     /* indented lines on its materials and its absorption, or NULL */
    const char *absorption; /* a sentence on the fit, or NULL */
    shtc_relaxations fit;
    double speed_frequency; /* at which the energy's speed of sound holds; the fit's unit */
    const char *key;        /* "medium" if all local terms are its own, otherwise NULL */
} shtc_case_medium;

/* Owns all that it points to. */
typedef struct {
    shtc_problem problem;
    shtc_energy *energy; /* that of the problem, for shtc_energy_compile */
    double end_time;

    shtc_case_data materials[SHTC_MAX_MATERIALS]; /* by definition of the energy's scope */
    int material_count;
    shtc_case_medium medium;
    shtc_case_data initial[SHTC_MAX_COMPONENTS];
    shtc_case_vector initial_vectors[SHTC_MAX_FIELDS]; /* by field of the system */
    const shtc_formula *exact[SHTC_MAX_COMPONENTS];    /* NULL where there is none */

    int probe_count;
    const char **probe_names;
    double *probe_positions; /* x, y, z of each */

    int monitor_count;
    shtc_monitor_spec *monitors;

    shtc_case_output output;
    shtc_case_checkpoint checkpoint;

    const char **warnings; /* each begins with its file, line and key */
    int warning_count;

    /* The case as run, in YAML, with defaults and overrides filled in. Reading it from any folder
     * gives the same case and the same text. */
    const char *text;

    struct shtc_reader *reader;
} shtc_case;

/* Appends a file to `bytes`. Fails with SHTC_FILE_ERROR, or SHTC_BAD_INPUT if it is too large. */
shtc_status shtc_case_read_file(const char *path, shtc_text *bytes, shtc_error *error);

/* Opens no file and keeps no reference to `source`. Fails with SHTC_BAD_INPUT, naming the file,
 * line, key, cause and remedy. */
shtc_status shtc_case_create(const shtc_case_source *source, shtc_case **result, shtc_error *error);
void shtc_case_destroy(shtc_case *the_case);

/* Puts "FILE:LINE: KEY: " in front of the message, for a dotted key such as "time.dt". For a key
 * that the case does not give, the line is that of its nearest parent. */
void shtc_case_blame(const shtc_case *the_case, const char *key, shtc_error *error);

/* The key that gives a component's initial data; "initial" if there is none, or for -1. */
const char *shtc_case_initial_key(const shtc_case *the_case, int component);

/* Fails with SHTC_BAD_INPUT if the step that time.cfl gives needs too many to reach the end, or if
 * the step cannot resolve a monitor's frequency. */
shtc_status shtc_case_check_step(const shtc_case *the_case, double dt, shtc_error *error);

typedef enum {
    SHTC_CASE_RESUME, /* in the same folder, so the columns of its tables are fixed too */
    SHTC_CASE_BRANCH  /* in a new folder */
} shtc_continuation;

/* Fails with SHTC_BAD_INPUT, naming the first key that differs and both values, if `the_case`
 * cannot continue the run of a checkpoint that holds `stored_text`. */
shtc_status shtc_case_check_continues(const shtc_case *the_case, const char *stored_text,
                                      shtc_continuation continuation, shtc_error *error);

/* Appends the help on every key, for `shtc list`. */
void shtc_case_describe_keys(shtc_text *text);

/* Appends "{kind: vector, dual: H, rate: -curl(E)}". */
void shtc_case_spell_field(const shtc_field_text *field, shtc_text *text);

/* Seconds from [D-]HH:MM:SS. A failure is SHTC_BAD_INPUT and names the cause. */
shtc_status shtc_case_parse_duration(const char *text, double *seconds, shtc_error *error);

#endif
