#include "io/dataset_form.h"

#include "io/contents.h"

static shtc_array array_on(const shtc_domain *domain, shtc_place place, int components) {
    return (shtc_array){.role = SHTC_FIELD_ARRAY,
                        .place = place,
                        .dimension = domain->dimension,
                        .lattice = shtc_selection_lattice(&(shtc_selection){0}, domain, place),
                        .components = components};
}

/* The arrays that the source may be. Returns their number. */
static int list_choices(const shtc_dataset_source *source, const shtc_domain *domain,
                        shtc_place place, shtc_array choices[4]) {
    int count = 0;
    for (int other = 0; other <= source->may_average; other++) {
        const shtc_place given = (shtc_place)(other ? !place : place);
        if (source->size == 1)
            choices[count++] = array_on(domain, given, 1);
        if (source->field_size > 1)
            choices[count++] = array_on(domain, given, source->field_size);
    }
    return count;
}

static shtc_status match_shape(const shtc_dataset_source *source, hid_t space,
                               const shtc_array *choices, int count, shtc_array *array,
                               shtc_error *error) {
    hsize_t found[H5S_MAX_RANK], wanted[4];
    const int rank = H5Sget_simple_extent_dims(space, found, NULL);
    for (int i = 0; i < count; i++)
        if (shtc_array_fits(&choices[i], space)) {
            *array = choices[i];
            return SHTC_OK;
        }
    shtc_text text = {0};
    shtc_text_append_shape(&text, found, rank);
    for (int i = 0; i < count; i++) {
        shtc_text_append(&text, "%s", i == 0 ? ", but the grid needs " : " or ");
        shtc_text_append_shape(&text, wanted, shtc_array_extents(&choices[i], wanted));
        shtc_text_append(&text, " on %s", shtc_place_names[choices[i].place]);
    }
    shtc_error_set(error, SHTC_BAD_INPUT, "%s in %s has the shape %s; the order is z, y, x",
                   source->dataset, source->file, shtc_text_string(&text));
    shtc_text_free(&text);
    return SHTC_BAD_INPUT;
}

/* h5py stores booleans as an enumeration. */
static shtc_status check_type(const shtc_dataset_source *source, hid_t dataset, shtc_error *error) {
    const hid_t type = H5Dget_type(dataset);
    const H5T_class_t kind = H5Tget_class(type);
    shtc_h5_release(type);
    if (kind == H5T_FLOAT || kind == H5T_INTEGER || kind == H5T_ENUM)
        return SHTC_OK;
    return shtc_fail(error, SHTC_BAD_INPUT, "%s in %s does not hold real numbers", source->dataset,
                     source->file);
}

static shtc_status check_filters(const shtc_dataset_source *source, hid_t dataset,
                                 shtc_error *error) {
    const hid_t creation = H5Dget_create_plist(dataset);
    shtc_status status = SHTC_OK;
    for (int i = 0; status == SHTC_OK && i < H5Pget_nfilters(creation); i++) {
        char name[SHTC_NAME_SIZE] = "";
        const H5Z_filter_t filter =
            H5Pget_filter2(creation, i, NULL, NULL, NULL, sizeof name, name, NULL);
        if (H5Zfilter_avail(filter) <= 0)
            status = shtc_fail(error, SHTC_BAD_INPUT,
                               "%s in %s is compressed with `%s` (filter %d), which this HDF5 "
                               "lacks; use gzip, or set HDF5_PLUGIN_PATH",
                               source->dataset, source->file, name, (int)filter);
    }
    shtc_h5_release(creation);
    return status;
}

static shtc_status fail_missing(const shtc_dataset_source *source, hid_t file, shtc_error *error) {
    shtc_text names = {0};
    char name[SHTC_NAME_SIZE];
    for (int link = 0; link < 20 && H5Lget_name_by_idx(file, "/", H5_INDEX_NAME, H5_ITER_NATIVE,
                                                       link, name, sizeof name, H5P_DEFAULT) > 0;
         link++)
        shtc_text_append(&names, "%s/%s", link == 0 ? "; it holds " : ", ", name);
    shtc_error_set(error, SHTC_BAD_INPUT, "%s has no dataset %s%s", source->file, source->dataset,
                   shtc_text_string(&names));
    shtc_text_free(&names);
    return SHTC_BAD_INPUT;
}

static void find_chunk(hid_t dataset, hid_t space, shtc_dataset_form *form) {
    hsize_t lengths[H5S_MAX_RANK];
    const hid_t creation = H5Dget_create_plist(dataset);
    form->is_chunked =
        H5Pget_layout(creation) == H5D_CHUNKED && H5Pget_chunk(creation, H5S_MAX_RANK, lengths) > 0;
    if (form->is_chunked)
        shtc_array_by_axis(&form->array, space, lengths, form->chunk);
    shtc_h5_release(creation);
}

shtc_status shtc_dataset_examine(const shtc_dataset_source *source, const shtc_domain *domain,
                                 shtc_place place, shtc_dataset_form *form, shtc_error *error) {
    shtc_array choices[4];
    const int count = list_choices(source, domain, place, choices);
    shtc_h5_file file;
    SHTC_TRY(shtc_h5_open_alone(source->file, &file, error));
    const hid_t dataset = H5Dopen2(file.id, source->dataset, H5P_DEFAULT);
    const hid_t space = H5Dget_space(dataset);
    shtc_status status =
        dataset >= 0 ? check_type(source, dataset, error) : fail_missing(source, file.id, error);
    if (status == SHTC_OK)
        status = match_shape(source, space, choices, count, &form->array, error);
    if (status == SHTC_OK)
        status = check_filters(source, dataset, error);
    if (status == SHTC_OK)
        find_chunk(dataset, space, form);
    shtc_h5_release(space);
    shtc_h5_release(dataset);
    return shtc_h5_close(&file, status, error);
}

shtc_status shtc_dataset_check(const shtc_dataset_source *source, const shtc_domain *domain,
                               shtc_place place, shtc_error *error) {
    shtc_dataset_form form;
    return shtc_dataset_examine(source, domain, place, &form, error);
}
