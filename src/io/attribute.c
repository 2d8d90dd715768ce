#include "io/attribute.h"

#include <stdlib.h>
#include <string.h>

#include "io/h5.h"

bool shtc_attribute_put(hid_t object, const char *name, hid_t type, int count, const void *values) {
    const hsize_t extent = count;
    const hid_t space = count > 0 ? H5Screate_simple(1, &extent, NULL) : H5Screate(H5S_SCALAR);
    const hid_t attribute = H5Aexists(object, name) > 0
                                ? H5Aopen(object, name, H5P_DEFAULT)
                                : H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool written = H5Awrite(attribute, type, values) >= 0;
    shtc_h5_release(attribute);
    shtc_h5_release(space);
    return written;
}

static bool read_values(hid_t attribute, hid_t type, int count, void *values) {
    const hid_t space = H5Aget_space(attribute);
    const bool fits = H5Sget_simple_extent_npoints(space) == (count > 0 ? count : 1);
    shtc_h5_release(space);
    return fits && H5Aread(attribute, type, values) >= 0;
}

bool shtc_attribute_get(hid_t object, const char *name, hid_t type, int count, void *values) {
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    const bool found = read_values(attribute, type, count, values);
    shtc_h5_release(attribute);
    return found;
}

/* Of fixed length, because HDF5 keeps other strings in a heap that has no checksum. */
bool shtc_attribute_put_text(hid_t object, const char *name, const char *text) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    const bool written = H5Tset_size(type, strlen(text) + 1) >= 0 &&
                         H5Tset_cset(type, H5T_CSET_UTF8) >= 0 &&
                         shtc_attribute_put(object, name, type, 0, text);
    shtc_h5_release(type);
    return written;
}

char *shtc_attribute_get_text(hid_t object, const char *name) {
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT), type = H5Aget_type(attribute);
    char *text = NULL;
    if (H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0)
        text = calloc(H5Tget_size(type) + 1, 1);
    if (text && !read_values(attribute, type, 0, text)) {
        free(text);
        text = NULL;
    }
    shtc_h5_release(type);
    shtc_h5_release(attribute);
    return text;
}
