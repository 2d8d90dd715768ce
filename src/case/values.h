/* Text, numbers, points and formulas from nodes. */
#ifndef SHTC_CASE_VALUES_H
#define SHTC_CASE_VALUES_H

#include "case/mapping.h"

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
/* For a list of any length: no count gives [0,5, 1,5] away, but its uneven spacing does. */
shtc_status shtc_check_decimal_commas(shtc_reader *reader, const shtc_tree *node);
/* The node for each of the grid's axes: the entries of a list, or one scalar for all. */
shtc_status shtc_read_axes(shtc_reader *reader, const shtc_tree *node, const shtc_tree *axes[3]);
shtc_status shtc_read_coordinate(shtc_reader *reader, const shtc_tree *node, int axis,
                                 double *coordinate); /* within the domain */
shtc_status shtc_read_point(shtc_reader *reader, const shtc_tree *node, double point[3]);
shtc_status shtc_read_formula(shtc_reader *reader, const shtc_tree *node, bool has_time,
                              const shtc_formula **formula, const char **text);
shtc_status shtc_read_choice(shtc_reader *reader, const shtc_tree *node, const shtc_words *words,
                             int *choice);
shtc_status shtc_read_switch(shtc_reader *reader, const shtc_tree *node, bool *is_on);

#endif
