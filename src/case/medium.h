/* A medium is text: more fields, more terms in their rates, and more energy. The keys under
 * `medium` gather that, and the case then has a system and an energy as if they had been typed. */
#ifndef SHTC_CASE_MEDIUM_H
#define SHTC_CASE_MEDIUM_H

#include "case/settings.h"
#include "case/values.h"

/* medium.c */

/* The case's field of that name and size, which the key being read acts on; `what` says which
 * systems have one. The pointer is to the medium's own copy of its text. */
shtc_status shtc_medium_find_field(shtc_reader *reader, const shtc_tree *node, const char *name,
                                   int size, const char *what, shtc_field_text **field);

/* Appends "+ factor*dual" to a rate; the factor has its sign. */
void shtc_medium_add_term(shtc_reader *reader, shtc_field_text *field, const char *factor,
                          const char *dual);

/* Adds the field NAME, with the dual DUAL, no rate yet, and the energy NAME^2/2. */
shtc_status shtc_medium_add_field(shtc_reader *reader, const shtc_tree *node, const char *name,
                                  const char *dual, int size, shtc_field_text **field);
void shtc_medium_add_energy(shtc_reader *reader, const char *term);

/* Refuses a name that the case has given to something else. */
shtc_status shtc_medium_check_name(shtc_reader *reader, const shtc_tree *node, const char *name);

/* Appends a line to what `check` and a run say of the medium. */
void shtc_medium_report(shtc_reader *reader, const char *line);

/* The second derivative of the case's own energy by a component, at rest, as a formula. */
shtc_status shtc_medium_curvature(shtc_reader *reader, int component, const char **text);

/* coefficient.c */

/* What is wrong with a negative loss. */
extern const char shtc_medium_gain[];

/* A function of position: factor * shape. */
typedef struct {
    double factor;
    const char *factor_text;
    const char *shape;   /* a formula, or NULL for 1 */
    const char *meaning; /* for `check` to print in place of a long shape, or NULL */
    bool uses_files;
    double least, largest; /* on a sample of the cells; NaN if it uses files */
} shtc_coefficient;

shtc_status shtc_coefficient_parse(shtc_reader *reader, const shtc_tree *node, const char *text,
                                   shtc_coefficient *coefficient);

/* The same for the node's own formula. If that is negative, `why` says what is wrong with it. */
shtc_status shtc_coefficient_read(shtc_reader *reader, const shtc_tree *node, const char *why,
                                  shtc_coefficient *coefficient, const char **text);

/* The permittivity is linear in a conductivity, but in the square of a plasma frequency. */
typedef enum { SHTC_AVERAGE_VALUE, SHTC_AVERAGE_SQUARE } shtc_averaging;

/* The coefficient for a rate or an energy. Its shape becomes a material, so that it is evaluated
 * once and averaged at interfaces; equal shapes share one. */
shtc_status shtc_coefficient_spell(shtc_reader *reader, const shtc_tree *node,
                                   const shtc_coefficient *coefficient, shtc_averaging averaging,
                                   const char **text);

#endif
