/* The text of an XDMF time series. */
#ifndef SHTC_IO_XDMF_H
#define SHTC_IO_XDMF_H

#include "io/contents.h"

/* Appends the entry of one snapshot, whose path is relative to the XDMF file. */
void shtc_xdmf_append_snapshot(shtc_text *entries, const char *path, const shtc_contents *contents);

/* Appends the whole document. */
void shtc_xdmf_append_series(shtc_text *document, const shtc_text *entries);

#endif
