#include "io/stream.h"

#include <stdlib.h>
#include <string.h>

#include "grid/parallel.h"

enum {
    LEAST_SHARE_BYTES = 64 << 10, /* smaller writes of many ranks would fight over a block's lock */
    DEFAULT_SLAB_BYTES = 4 << 20,
    LARGEST_SLAB_BYTES = 1 << 30 /* ROMIO fails on transfers of 2 GiB */
};

shtc_share shtc_share_of_whole(const shtc_array *array, MPI_Comm comm) {
    shtc_share share = {.comm = comm, .region = shtc_array_box(array)};
    MPI_Comm_rank(comm, &share.taker);
    MPI_Comm_size(comm, &share.takers);
    return share;
}

/* Rank 0's, since a launcher need not pass the environment on to other nodes. */
static int64_t setting(MPI_Comm comm, const char *name) {
    const char *text = getenv(name);
    int64_t value = text ? strtoll(text, NULL, 10) : 0;
    MPI_Bcast(&value, 1, MPI_INT64_T, 0, comm);
    return value;
}

static int64_t slab_bytes(MPI_Comm comm) {
    const int64_t bytes = setting(comm, "SHTC_IO_BUFFER_BYTES");
    return bytes <= 0                   ? DEFAULT_SLAB_BYTES
           : bytes < LARGEST_SLAB_BYTES ? bytes
                                        : LARGEST_SLAB_BYTES;
}

/* After a step that no rank can be left waiting in. */
static void agree(shtc_stream *stream, bool succeeded) {
    stream->status =
        shtc_agree(stream->share.comm,
                   succeeded ? SHTC_OK : shtc_h5_fail(stream->file, stream->error), stream->error);
}

static bool allocate(shtc_stream *stream) {
    const int *size = stream->slabs.size;
    const size_t count = (size_t)size[0] * size[1] * size[2] * stream->array->components;
    stream->values = malloc(count * sizeof(double));
    stream->spare = malloc(count * sizeof(double));
    return stream->values && stream->spare;
}

shtc_stream shtc_stream_open(const shtc_h5_file *file, const char *name, const shtc_array *array,
                             shtc_share share, shtc_error *error) {
    shtc_stream stream = {
        .file = file, .array = array, .share = share, .round = -1, .error = error};
    const bool together = file->comm != MPI_COMM_NULL;
    const int64_t point_bytes = array->components * (int64_t)sizeof(double);
    stream.collective = together && setting(share.comm, "SHTC_IO_COLLECTIVE") > 0;
    stream.slabs = shtc_slabs_cut(share.region, share.takers, LEAST_SHARE_BYTES / point_bytes,
                                  slab_bytes(share.comm) / point_bytes);
    MPI_Allreduce(&stream.slabs.rounds, &stream.rounds, 1, MPI_INT64_T, MPI_MAX, share.comm);
    stream.dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
    const bool ready = stream.dataset >= 0 && allocate(&stream);
    if (together)
        stream.status = shtc_h5_agree(file, ready, error);
    else
        agree(&stream, ready);
    return stream;
}

bool shtc_stream_advance(shtc_stream *stream) {
    if (stream->status != SHTC_OK || stream->round + 1 == stream->rounds)
        return false;
    stream->slab = shtc_slabs_at(&stream->slabs, stream->share.taker, ++stream->round);
    return true;
}

static int64_t value_count(const shtc_stream *stream) {
    return shtc_box_volume(&stream->slab) * stream->array->components;
}

static bool move_slab(const shtc_stream *stream, hid_t how) {
    const hid_t stored = H5Dget_space(stream->dataset);
    const hid_t memory = shtc_array_select(stream->array, &stream->slab, stored);
    const hid_t type = stream->array->single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
    const herr_t result = stream->file->writable
                              ? H5Dwrite(stream->dataset, type, memory, stored, how, stream->values)
                              : H5Dread(stream->dataset, type, memory, stored, how, stream->values);
    shtc_h5_release(memory);
    shtc_h5_release(stored);
    return result >= 0;
}

/* Not collectively unless asked: there, MPI-IO tells every rank of every other's extents. */
static void transfer(shtc_stream *stream) {
    if (!stream->collective) {
        agree(stream, value_count(stream) == 0 || move_slab(stream, H5P_DEFAULT));
        return;
    }
    const hid_t how = H5Pcreate(H5P_DATASET_XFER);
    (void)H5Pset_dxpl_mpio(how, H5FD_MPIO_COLLECTIVE);
    stream->status = shtc_h5_agree(stream->file, move_slab(stream, how), stream->error);
    shtc_h5_release(how);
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
    stream->checksum += shtc_array_checksum(stream->array, &stream->slab, stream->values);
    return true;
}

void shtc_stream_write(shtc_stream *stream) {
    const int64_t singles = stream->array->single ? value_count(stream) : 0;
    for (int64_t i = 0; i < singles; i++)
        stream->values[i] = (float)stream->values[i];
    stream->checksum += shtc_array_checksum(stream->array, &stream->slab, stream->values);
    pack_singles(stream->values, singles);
    transfer(stream);
}

shtc_status shtc_stream_close(shtc_stream *stream) {
    if (stream->status == SHTC_OK)
        MPI_Allreduce(MPI_IN_PLACE, &stream->checksum, 1, MPI_UINT64_T, MPI_SUM,
                      stream->share.comm);
    shtc_h5_release(stream->dataset);
    free(stream->values);
    free(stream->spare);
    stream->values = stream->spare = NULL;
    return stream->status;
}
