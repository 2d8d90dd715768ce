/* The case as run: recording its settings, writing them as YAML, and comparing two cases. */
#ifndef SHTC_CASE_SETTINGS_H
#define SHTC_CASE_SETTINGS_H

#include "case/reader.h"

/* These spell values, in the reader's memory. */
const char *shtc_yaml_number(shtc_reader *reader, double value);
const char *shtc_yaml_numbers(shtc_reader *reader, const double *values, int count);
const char *shtc_yaml_list(shtc_reader *reader, const char *const *items, int count);
const char *shtc_yaml_string(shtc_reader *reader, const char *string);
const char *shtc_yaml_name(shtc_reader *reader, const char *name); /* quoted only if need be */

/* Records the key being read or, with a name, one of its entries. */
shtc_status shtc_record_value(shtc_reader *reader, const char *name, const char *value);
shtc_status shtc_record_formulas(shtc_reader *reader, const char *name, const char *value);
shtc_status shtc_record_order(shtc_reader *reader, const char *const *names, int count);

const char *shtc_settings_text(shtc_reader *reader);
shtc_status shtc_settings_compare(const shtc_case *now, const shtc_case *stored, shtc_binding least,
                                  shtc_error *error);

#endif
