/* The table of keys, in the order in which they are read, checked, written and listed. */
#ifndef SHTC_CASE_KEYS_H
#define SHTC_CASE_KEYS_H

#include "case/reader.h"

shtc_status shtc_reader_read_keys(shtc_reader *reader);

#endif
