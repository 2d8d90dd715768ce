/* The keys of a mapping. */
#ifndef SHTC_CASE_MAPPING_H
#define SHTC_CASE_MAPPING_H

#include "case/reader.h"
#include "case/words.h"

shtc_tree *shtc_given(const shtc_tree *mapping, const char *key); /* NULL without a value */
bool shtc_is_removed(const shtc_tree *node);                      /* by --set KEY=null */

/* Checks that `node` is a mapping, or empty. The example is a key, for the message. */
shtc_status shtc_check_mapping(shtc_reader *reader, const shtc_tree *node, const char *example);

/* The same, with no other keys than `words`, and none twice. */
shtc_status shtc_check_keys(shtc_reader *reader, const shtc_tree *node, const shtc_words *words);

/* Of a list, with their count. A scalar is a list of one. */
const shtc_tree *shtc_first_entry(const shtc_tree *node, int *count);

#endif
