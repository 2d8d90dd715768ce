#include "io/array.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"

/* ROMIO fails on transfers of 2 GiB. */
enum { DEFAULT_SLAB_BYTES = 8 << 20, LARGEST_SLAB_BYTES = 1 << 30 };

static shtc_box whole(const shtc_array *array) {
    const int *count = array->lattice.count;
    return (shtc_box){.size = {count[0], count[1], count[2]}};
}

int64_t shtc_array_bytes(const shtc_array *array) {
    const shtc_box box = whole(array);
    return shtc_box_volume(&box) * array->components * (array->single ? 4 : 8);
}

static int in_file_order(const shtc_array *array, const int by_axis[3], int last, hsize_t out[4]) {
    for (int axis = 0; axis < array->dimension; axis++)
        out[array->dimension - 1 - axis] = by_axis[axis];
    out[array->dimension] = last;
    return array->dimension + (array->components > 1);
}

int shtc_array_extents(const shtc_array *array, hsize_t extents[4]) {
    return in_file_order(array, array->lattice.count, array->components, extents);
}

shtc_box shtc_array_share(const shtc_array *array, MPI_Comm comm) {
    int rank, ranks;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    shtc_box box = whole(array);
    int axis = 2;
    for (int other = 1; other >= 0; other--)
        if (box.size[axis] < ranks && box.size[other] > box.size[axis])
            axis = other;
    const int64_t count = box.size[axis];
    box.start[axis] = (int)(count * rank / ranks);
    box.size[axis] = (int)(count * (rank + 1) / ranks) - box.start[axis];
    return box;
}

static int64_t slab_bytes(void) {
    const char *setting = getenv("SHTC_IO_BUFFER_BYTES");
    const int64_t bytes = setting ? strtoll(setting, NULL, 10) : 0;
    return bytes <= 0                   ? DEFAULT_SLAB_BYTES
           : bytes < LARGEST_SLAB_BYTES ? bytes
                                        : LARGEST_SLAB_BYTES;
}

static int slabs_along(const shtc_stream *stream, int axis) {
    return (stream->part.size[axis] + stream->slab_size[axis] - 1) / stream->slab_size[axis];
}

/* Whole lines if they fit, and whole planes if those do. Returns the values in a slab. */
static size_t plan_slabs(shtc_stream *stream) {
    size_t values = stream->array->components;
    int64_t room = slab_bytes() / (int64_t)(values * sizeof(double));
    stream->rounds = 1;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t size = room < stream->part.size[axis] ? room : stream->part.size[axis];
        stream->slab_size[axis] = size > 1 ? (int)size : 1;
        room /= stream->slab_size[axis];
        values *= stream->slab_size[axis];
        stream->rounds *= slabs_along(stream, axis);
    }
    return values;
}

static void check(shtc_stream *stream, bool succeeded) {
    stream->status = shtc_h5_agree(stream->file, succeeded, stream->error);
}

shtc_stream shtc_stream_open(const shtc_h5_file *file, const char *name, const shtc_array *array,
                             shtc_box part, shtc_error *error) {
    shtc_stream stream = {.file = file, .array = array, .part = part, .error = error};
    stream.values = malloc(plan_slabs(&stream) * sizeof(double));
    stream.dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
    stream.transfer = H5Pcreate(H5P_DATASET_XFER);
    check(&stream, stream.dataset >= 0 && stream.values);
    if (stream.status == SHTC_OK && file->comm != MPI_COMM_NULL) {
        (void)H5Pset_dxpl_mpio(stream.transfer, H5FD_MPIO_COLLECTIVE);
        MPI_Allreduce(MPI_IN_PLACE, &stream.rounds, 1, MPI_INT64_T, MPI_MAX, file->comm);
    }
    return stream;
}

bool shtc_stream_advance(shtc_stream *stream) {
    if (stream->status != SHTC_OK || stream->round == stream->rounds)
        return false;
    int64_t rest = stream->round++;
    stream->slab = (shtc_box){0};
    if (shtc_box_volume(&stream->part) == 0)
        return true;
    shtc_box slab;
    for (int axis = 0; axis < 3; axis++) {
        const int offset = (int)(rest % slabs_along(stream, axis)) * stream->slab_size[axis];
        const int left = stream->part.size[axis] - offset;
        slab.start[axis] = stream->part.start[axis] + offset;
        slab.size[axis] = left < stream->slab_size[axis] ? left : stream->slab_size[axis];
        rest /= slabs_along(stream, axis);
    }
    if (rest == 0)
        stream->slab = slab;
    return true;
}

static int64_t value_count(const shtc_stream *stream) {
    return shtc_box_volume(&stream->slab) * stream->array->components;
}

/* A sum over the values, each mixed with its position, so the order of the terms is free. */
static void add_to_checksum(shtc_stream *stream) {
    const shtc_box *slab = &stream->slab;
    const int *count = stream->array->lattice.count;
    const uint64_t components = stream->array->components;
    const double *value = stream->values;
    uint64_t sum = 0;
    for (uint64_t k = slab->start[2]; k < (uint64_t)slab->start[2] + slab->size[2]; k++)
        for (uint64_t j = slab->start[1]; j < (uint64_t)slab->start[1] + slab->size[1]; j++) {
            const uint64_t first = ((k * count[1] + j) * count[0] + slab->start[0]) * components;
            for (uint64_t at = first; at < first + slab->size[0] * components; at++) {
                uint64_t bits;
                memcpy(&bits, value++, sizeof bits);
                sum += shtc_hash_mix(bits + (at + 1) * UINT64_C(0x9e3779b97f4a7c15));
            }
        }
    stream->checksum += sum;
}

static void transfer(shtc_stream *stream) {
    hsize_t start[4], size[4];
    (void)in_file_order(stream->array, stream->slab.start, 0, start);
    const int rank =
        in_file_order(stream->array, stream->slab.size, stream->array->components, size);
    const hid_t stored = H5Dget_space(stream->dataset), memory = H5Screate_simple(rank, size, NULL);
    (void)H5Sselect_hyperslab(stored, H5S_SELECT_SET, start, NULL, size, NULL);
    const hid_t type = stream->array->single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
    const herr_t result =
        stream->file->writable
            ? H5Dwrite(stream->dataset, type, memory, stored, stream->transfer, stream->values)
            : H5Dread(stream->dataset, type, memory, stored, stream->transfer, stream->values);
    shtc_h5_release(memory);
    shtc_h5_release(stored);
    check(stream, result >= 0);
}

/* Both in place. If HDF5 converted, it would give up collective transfers. */
static void pack_singles(double *values, int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        const float single = (float)values[i];
        memcpy((char *)values + i * sizeof single, &single, sizeof single);
    }
}

static void unpack_singles(double *values, int64_t count) {
    for (int64_t i = count - 1; i >= 0; i--) {
        float single;
        memcpy(&single, (char *)values + i * sizeof single, sizeof single);
        values[i] = single;
    }
}

bool shtc_stream_read(shtc_stream *stream) {
    if (!shtc_stream_advance(stream))
        return false;
    transfer(stream);
    if (stream->status != SHTC_OK)
        return false;
    if (stream->array->single)
        unpack_singles(stream->values, value_count(stream));
    add_to_checksum(stream);
    return true;
}

void shtc_stream_write(shtc_stream *stream) {
    const int64_t singles = stream->array->single ? value_count(stream) : 0;
    for (int64_t i = 0; i < singles; i++)
        stream->values[i] = (float)stream->values[i];
    add_to_checksum(stream);
    pack_singles(stream->values, singles);
    transfer(stream);
}

shtc_status shtc_stream_close(shtc_stream *stream) {
    const shtc_h5_file *file = stream->file;
    if (stream->status == SHTC_OK && file->comm != MPI_COMM_NULL)
        MPI_Allreduce(MPI_IN_PLACE, &stream->checksum, 1, MPI_UINT64_T, MPI_SUM, file->comm);

    shtc_h5_release(stream->transfer);
    shtc_h5_release(stream->dataset);
    free(stream->values);
    stream->values = NULL;
    return stream->status;
}
