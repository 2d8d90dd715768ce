#include "io/contents.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/monitor/tally.h"
#include "base/hash.h"
#include "grid/parallel.h"
#include "io/attribute.h"

/* At one point: those of a flux are the most. */
enum { MOST_COMPONENTS = SHTC_MAX_COMPONENTS * (SHTC_HISTORY + 2 * SHTC_MAX_FREQUENCIES) };

/* The index of the attribute's text among two names, or -1. */
static int get_choice(hid_t object, const char *name, const char *const choices[2]) {
    char *text = shtc_attribute_get_text(object, name);
    int choice = -1;
    for (int i = 0; text && i < 2; i++)
        if (strcmp(text, choices[i]) == 0)
            choice = i;
    free(text);
    return choice;
}

static bool get_domain(hid_t file, shtc_domain *domain) {
    *domain = (shtc_domain){.cells = {1, 1, 1}};
    return shtc_attribute_get(file, "dimension", H5T_NATIVE_INT, 0, &domain->dimension) &&
           domain->dimension >= 1 && domain->dimension <= 3 &&
           shtc_attribute_get(file, "cells", H5T_NATIVE_INT, domain->dimension, domain->cells) &&
           shtc_attribute_get(file, "lower", H5T_NATIVE_DOUBLE, domain->dimension, domain->lower) &&
           shtc_attribute_get(file, "upper", H5T_NATIVE_DOUBLE, domain->dimension, domain->upper);
}

static herr_t add_number(hid_t group, const char *name, const H5A_info_t *info, void *list) {
    (void)info;
    shtc_numbers *numbers = list;
    shtc_number *items = realloc(numbers->items, (numbers->count + 1) * sizeof *items);
    if (!items)
        return -1;
    numbers->items = items;
    shtc_number *number = &items[numbers->count++];
    *number = (shtc_number){0};
    (void)snprintf(number->name, sizeof number->name, "%s", name);
    return shtc_attribute_get(group, name, H5T_NATIVE_DOUBLE, 0, &number->value) ? 0 : -1;
}

/* In the order of storage: HDF5 1.10 crashes when it sorts attributes that it failed to read. */
static bool get_numbers(hid_t file, const char *name, shtc_numbers *numbers) {
    const hid_t group = H5Gopen2(file, name, H5P_DEFAULT);
    const bool found =
        H5Aiterate2(group, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, add_number, numbers) >= 0;
    shtc_h5_release(group);
    return found;
}

static bool get_header(hid_t file, shtc_header *header) {
    char *system = shtc_attribute_get_text(file, "system");
    (void)snprintf(header->system, sizeof header->system, "%s", system ? system : "");
    free(system);
    return header->system[0] &&
           shtc_attribute_get(file, "step", H5T_NATIVE_INT64, 0, &header->step) &&
           shtc_attribute_get(file, "time", H5T_NATIVE_DOUBLE, 0, &header->time) &&
           get_domain(file, &header->domain) &&
           (header->kind != SHTC_CHECKPOINT ||
            (get_numbers(file, "solver", &header->solver_numbers) &&
             get_numbers(file, "run", &header->run_numbers)));
}

static bool get_case(hid_t file, shtc_header *header) {
    uint64_t checksum;
    header->case_text = shtc_attribute_get_text(file, "case");
    return header->case_text &&
           shtc_attribute_get(file, "case_checksum", H5T_NATIVE_UINT64, 0, &checksum) &&
           checksum == shtc_hash_string(SHTC_HASH_START, header->case_text);
}

static bool get_shape(hid_t dataset, shtc_array *array) {
    hsize_t extents[H5S_MAX_RANK];
    const hid_t space = H5Dget_space(dataset), type = H5Dget_type(dataset);
    const int rank = H5Sget_simple_extent_dims(space, extents, NULL);
    array->single = H5Tget_size(type) == sizeof(float);
    shtc_h5_release(type);
    shtc_h5_release(space);
    if (rank != array->dimension && rank != array->dimension + 1)
        return false;
    for (int i = 0; i < rank; i++)
        if (extents[i] < 1 || extents[i] > (i < array->dimension ? INT_MAX : MOST_COMPONENTS))
            return false;
    for (int axis = 0; axis < array->dimension; axis++)
        array->lattice.count[axis] = (int)extents[array->dimension - 1 - axis];
    array->components = rank > array->dimension ? (int)extents[rank - 1] : 1;
    return rank == array->dimension || array->components > 1;
}

static bool get_array(hid_t dataset, int dimension, shtc_array *array) {
    shtc_lattice *lattice = &array->lattice;
    *lattice = (shtc_lattice){.stride = {1, 1, 1}, .count = {1, 1, 1}};
    const htri_t is_field = H5Aexists(dataset, "place");
    array->role = is_field ? SHTC_FIELD_ARRAY : SHTC_X_SCALE;
    array->dimension = is_field ? dimension : 1;
    const int place = is_field ? get_choice(dataset, "place", shtc_place_names) : SHTC_CELLS;
    array->place = place == SHTC_VERTICES ? SHTC_VERTICES : SHTC_CELLS;
    return place >= 0 &&
           shtc_attribute_get(dataset, "checksum", H5T_NATIVE_UINT64, 0, &array->checksum) &&
           get_shape(dataset, array) &&
           (!is_field ||
            (shtc_attribute_get(dataset, "first", H5T_NATIVE_INT, dimension, lattice->first) &&
             shtc_attribute_get(dataset, "stride", H5T_NATIVE_INT, dimension, lattice->stride)));
}

static int by_name(const void *a, const void *b) {
    return strcmp(((const shtc_array *)a)->name, ((const shtc_array *)b)->name);
}

/* What has no checksum, such as a dataset that the user added, is passed over. */
static bool add_array(hid_t file, hsize_t link, shtc_contents *contents) {
    shtc_array array = {0};
    const ssize_t length = H5Lget_name_by_idx(file, ".", H5_INDEX_NAME, H5_ITER_NATIVE, link,
                                              array.name, sizeof array.name, H5P_DEFAULT);
    if (length < 0 || length >= SHTC_NAME_SIZE)
        return length >= 0;
    const hid_t object = H5Oopen(file, array.name, H5P_DEFAULT);
    const htri_t ours = H5Aexists(object, "checksum");
    const bool found = ours > 0 && get_array(object, contents->header.domain.dimension, &array);
    shtc_h5_release(object);
    if (found)
        contents->arrays[contents->array_count++] = array;
    return found || ours == 0;
}

static bool get_arrays(hid_t file, shtc_contents *contents) {
    H5G_info_t root;
    if (H5Gget_info(file, &root) < 0)
        return false;
    contents->arrays = calloc(root.nlinks + 1, sizeof *contents->arrays);
    bool found = contents->arrays != NULL;
    for (hsize_t link = 0; found && link < root.nlinks; link++)
        found = add_array(file, link, contents);
    if (found)
        qsort(contents->arrays, contents->array_count, sizeof *contents->arrays, by_name);
    return found;
}

static shtc_status get_contents(const shtc_h5_file *file, shtc_contents *contents,
                                shtc_error *error) {
    int version = 0;
    const int kind = get_choice(file->id, "kind", shtc_kind_names);
    if (kind < 0 || !shtc_attribute_get(file->id, "format_version", H5T_NATIVE_INT, 0, &version))
        return shtc_fail(error, SHTC_FILE_ERROR,
                         "%s is damaged, or not a snapshot or checkpoint of shtc", file->path);
    if (version != SHTC_FORMAT_VERSION)
        return shtc_fail(
            error, SHTC_FILE_ERROR,
            "%s has format version %d, but this shtc reads version %d; use a newer one", file->path,
            version, SHTC_FORMAT_VERSION);
    contents->header.kind = (shtc_file_kind)kind;
    if (!get_case(file->id, &contents->header))
        return shtc_fail(error, SHTC_FILE_ERROR,
                         "%s is damaged: its case does not match its checksum", file->path);
    if (!get_header(file->id, &contents->header) || !get_arrays(file->id, contents))
        return shtc_fail(error, SHTC_FILE_ERROR, "%s is damaged: its metadata cannot be read",
                         file->path);
    return SHTC_OK;
}

static shtc_status read_alone(const char *path, shtc_contents *contents, shtc_error *error) {
    shtc_h5_file file;
    SHTC_TRY(shtc_h5_open_alone(path, &file, error));
    return shtc_h5_close(&file, get_contents(&file, contents, error), error);
}

/* Returns rank 0's block, or a copy of it. Once `*status` is a failure, copies are NULL. */
static void *share_block(MPI_Comm comm, int rank, void *block, size_t size, shtc_status *status,
                         shtc_error *error) {
    uint64_t bytes = size;
    MPI_Bcast(&bytes, 1, MPI_UINT64_T, 0, comm);
    if (rank != 0)
        block = *status == SHTC_OK ? malloc(bytes + 1) : NULL;
    if (*status == SHTC_OK)
        *status = shtc_agree(comm, block || bytes == 0 ? SHTC_OK : shtc_fail_memory(error), error);
    if (*status == SHTC_OK && bytes > 0)
        MPI_Bcast(block, (int)bytes, MPI_BYTE, 0, comm);
    return block;
}

static shtc_status share(MPI_Comm comm, int rank, shtc_contents *contents, shtc_error *error) {
    shtc_header *header = &contents->header;
    const size_t text_size = header->case_text ? strlen(header->case_text) + 1 : 0;
    shtc_status status = SHTC_OK;
    MPI_Bcast(contents, sizeof *contents, MPI_BYTE, 0, comm);
    header->case_text = share_block(comm, rank, header->case_text, text_size, &status, error);
    contents->arrays = share_block(comm, rank, contents->arrays,
                                   contents->array_count * sizeof(shtc_array), &status, error);
    shtc_numbers *const lists[] = {&header->solver_numbers, &header->run_numbers};
    for (int i = 0; i < 2; i++)
        lists[i]->items = share_block(comm, rank, lists[i]->items,
                                      lists[i]->count * sizeof(shtc_number), &status, error);
    return status;
}

shtc_status shtc_contents_read(MPI_Comm comm, const char *path, shtc_contents *contents,
                               shtc_error *error) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    *contents = (shtc_contents){0};
    shtc_status status =
        shtc_agree(comm, rank == 0 ? read_alone(path, contents, error) : SHTC_OK, error);
    if (status == SHTC_OK)
        status = share(comm, rank, contents, error);
    if (status != SHTC_OK)
        shtc_contents_free(contents);
    return status;
}

shtc_status shtc_header_read(MPI_Comm comm, const char *path, shtc_header *header,
                             shtc_error *error) {
    shtc_contents contents;
    const shtc_status status = shtc_contents_read(comm, path, &contents, error);
    *header = contents.header;
    free(contents.arrays);
    return status;
}
