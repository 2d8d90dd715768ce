#include "io/dataset.h"

#include <math.h>
#include <string.h>

#include "grid/halo.h"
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
        if (source->size == 3 || source->component >= 0)
            choices[count++] = array_on(domain, given, 3);
    }
    return count;
}

static shtc_status match_shape(const shtc_dataset_source *source, hid_t dataset,
                               const shtc_array *choices, int count, shtc_array *array,
                               shtc_error *error) {
    hsize_t found[H5S_MAX_RANK], wanted[4];
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(space, found, NULL);
    shtc_h5_release(space);
    for (int i = 0; i < count; i++)
        if (shtc_array_extents(&choices[i], wanted) == rank &&
            memcmp(found, wanted, rank * sizeof *found) == 0) {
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

/* Not collective. Finds what the dataset is, if that is fit for a field on `place`. */
static shtc_status examine(const shtc_dataset_source *source, const shtc_domain *domain,
                           shtc_place place, shtc_array *array, shtc_error *error) {
    shtc_array choices[4];
    const int count = list_choices(source, domain, place, choices);
    shtc_h5_file file;
    SHTC_TRY(shtc_h5_open_alone(source->file, &file, error));
    const hid_t dataset = H5Dopen2(file.id, source->dataset, H5P_DEFAULT);
    shtc_status status =
        dataset >= 0 ? check_type(source, dataset, error) : fail_missing(source, file.id, error);
    if (status == SHTC_OK)
        status = match_shape(source, dataset, choices, count, array, error);
    if (status == SHTC_OK)
        status = check_filters(source, dataset, error);
    shtc_h5_release(dataset);
    return shtc_h5_close(&file, status, error);
}

shtc_status shtc_dataset_check(const shtc_dataset_source *source, const shtc_domain *domain,
                               shtc_place place, shtc_error *error) {
    shtc_array array;
    return examine(source, domain, place, &array, error);
}

static shtc_status fail_not_finite(const shtc_dataset_source *source, const shtc_stream *stream,
                                   int64_t point, int component, shtc_error *error) {
    const int dimension = stream->array->dimension;
    hsize_t index[4];
    for (int axis = 0; axis < dimension; axis++) {
        index[dimension - 1 - axis] = stream->slab.start[axis] + point % stream->slab.size[axis];
        point /= stream->slab.size[axis];
    }
    index[dimension] = component;
    shtc_text text = {0};
    shtc_text_append_shape(&text, index, dimension + (stream->array->components > 1));
    shtc_error_set(error, SHTC_BAD_INPUT, "%s in %s is not finite at the index %s", source->dataset,
                   source->file, shtc_text_string(&text));
    shtc_text_free(&text);
    return SHTC_BAD_INPUT;
}

static shtc_status take_slab(const shtc_dataset_source *source, const shtc_stream *stream,
                             const shtc_field *field, int first, shtc_error *error) {
    const int step = stream->array->components;
    const int offset = source->size < step ? source->component : 0;
    const int64_t points = shtc_box_volume(&stream->slab);
    for (int c = 0; c < source->size; c++) {
        const double *values = stream->values + offset + c;
        for (int64_t point = 0; point < points; point++)
            if (!isfinite(values[point * step]))
                return fail_not_finite(source, stream, point, offset + c, error);
        shtc_field_set(field, first + c, &stream->slab, values, step);
    }
    return SHTC_OK;
}

/* Each rank reads its own points by itself. Parallel HDF5 would do no better with converted or
 * compressed values, and one rank's failure could leave the others waiting. */
static shtc_status read_owned(const shtc_dataset_source *source, const shtc_array *array,
                              const shtc_field *field, int first, shtc_error *error) {
    shtc_h5_file file;
    SHTC_TRY(shtc_h5_open_alone(source->file, &file, error));
    shtc_stream stream =
        shtc_stream_open(&file, source->dataset, array, field->grid->owned[field->place], error);
    shtc_status status = SHTC_OK;
    while (status == SHTC_OK && shtc_stream_read(&stream))
        status = take_slab(source, &stream, field, first, error);
    const shtc_status closed = shtc_stream_close(&stream);
    return shtc_h5_close(&file, status == SHTC_OK ? closed : status, error);
}

static shtc_status read_averaged(const shtc_dataset_source *source, const shtc_array *array,
                                 const shtc_field *field, int first, shtc_error *error) {
    shtc_field given = {0};
    shtc_status status =
        shtc_field_create(field->grid, array->place, SHTC_HALOED, source->size, &given, error);
    if (status == SHTC_OK)
        status = read_owned(source, array, &given, 0, error);
    status = shtc_agree(field->grid->team.comm, status, error);
    for (int c = 0; status == SHTC_OK && c < source->size; c++)
        shtc_halo_average(&given, c, field, first + c);
    shtc_field_destroy(&given);
    return status;
}

shtc_status shtc_dataset_read(const shtc_dataset_source *source, const shtc_field *field, int first,
                              shtc_error *error) {
    const shtc_team *team = &field->grid->team;
    shtc_array array = {0};
    shtc_status status = SHTC_OK;
    if (team->rank == 0)
        status = examine(source, &field->grid->domain, field->place, &array, error);
    SHTC_TRY(shtc_agree(team->comm, status, error));
    MPI_Bcast(&array, sizeof array, MPI_BYTE, 0, team->comm);
    if (array.place != field->place)
        return read_averaged(source, &array, field, first, error);
    return shtc_agree(team->comm, read_owned(source, &array, field, first, error), error);
}
