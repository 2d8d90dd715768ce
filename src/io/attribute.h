/* HDF5 attributes. The calls return false on failure. */
#ifndef SHTC_IO_ATTRIBUTE_H
#define SHTC_IO_ATTRIBUTE_H

#include <hdf5.h>
#include <stdbool.h>

/* The attributes hold `count` values of a native type; a count of 0 is a scalar. */
bool shtc_attribute_put(hid_t object, const char *name, hid_t type, int count, const void *values);
bool shtc_attribute_get(hid_t object, const char *name, hid_t type, int count, void *values);
bool shtc_attribute_put_text(hid_t object, const char *name, const char *text);

/* NULL on failure. The caller frees the text. */
char *shtc_attribute_get_text(hid_t object, const char *name);

#endif
