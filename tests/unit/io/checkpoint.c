#include "io/checkpoint.h"

#include <fcntl.h>

#include "io/inspect.h"
#include "named_system.h"
#include "scratch.h"
#include "with_petsc.h"

enum { FIELDS = 4, RECORDS = FIELDS + 1 };

static shtc_error error;

/* A state and a scheme's memory, with a field of each storage. */
typedef struct {
    shtc_state state;
    shtc_field memory[2];
    double number;
    shtc_record records[RECORDS];
    shtc_checkpoint checkpoint;
} model;

static const shtc_domain domains[] = {
    {1, {23, 1, 1}, {0}, {1}, {{SHTC_WALL, SHTC_WALL}}, 0},
    {2, {11, 7, 1}, {0}, {1, 2}, {{SHTC_PERIODIC, SHTC_PERIODIC}, {SHTC_WALL, SHTC_WALL}}, 0},
    {3, {5, 7, 6}, {0}, {1, 2, 3}, {{SHTC_WALL, SHTC_WALL}}, 0},
};

static void create(model *m, MPI_Comm comm, const shtc_domain *domain) {
    *m = (model){.state = {.system = named_system("maxwell"), .block_count = 2}};
    assert_succeeds(shtc_grid_create(comm, domain, 1, &m->state.grid, &error), error);
    const struct {
        shtc_field *field;
        shtc_place place;
        shtc_storage storage;
        int components;
    } kinds[FIELDS] = {{&m->state.q[0], SHTC_CELLS, SHTC_PLAIN, 3},
                       {&m->state.q[1], SHTC_VERTICES, SHTC_PLAIN, 1},
                       {&m->memory[0], SHTC_VERTICES, SHTC_HALOED, 5},
                       {&m->memory[1], SHTC_CELLS, SHTC_HALOED, 2}};
    for (int i = 0; i < FIELDS; i++) {
        assert_succeeds(shtc_field_create(m->state.grid, kinds[i].place, kinds[i].storage,
                                          kinds[i].components, kinds[i].field, &error),
                        error);
        m->records[i].field = kinds[i].field;
        (void)snprintf(m->records[i].name, sizeof m->records[i].name, "field%d", i);
    }
    m->records[FIELDS] = (shtc_record){.name = "number", .number = &m->number};
    m->checkpoint = (shtc_checkpoint){&m->state, m->records, RECORDS, "system: maxwell\n", {0}};
}

static void destroy(model *m) {
    for (int i = 0; i < 2; i++) {
        shtc_field_destroy(&m->state.q[i]);
        shtc_field_destroy(&m->memory[i]);
    }
    shtc_grid_destroy(m->state.grid);
}

/* Sets, or checks, values that depend on the global position alone. */
static void visit(const shtc_field *field, bool set) {
    const shtc_box *owned = &field->grid->owned[field->place];
    for (int64_t n = 0; n < shtc_box_volume(owned) * field->components; n++) {
        shtc_box point = {.size = {1, 1, 1}};
        const int component = (int)(n % field->components);
        int64_t rest = n / field->components;
        uint64_t seed = component;
        for (int axis = 0; axis < 3; axis++) {
            point.start[axis] = owned->start[axis] + (int)(rest % owned->size[axis]);
            rest /= owned->size[axis];
            seed = 100 * seed + point.start[axis];
        }
        double value = random_value(&seed), found;
        if (set)
            shtc_field_set(field, component, &point, &value, 1);
        shtc_field_get(field, component, &point, &found, 1);
        assert_close(found, value, 0);
    }
}

static void write_step(model *m, int64_t step, int keep) {
    for (int i = 0; i < FIELDS; i++)
        visit(m->records[i].field, true);
    m->state.step = step;
    m->state.time = m->number = 0.1 * (double)step;
    assert_succeeds(shtc_checkpoint_write(scratch.text, &m->checkpoint, keep, &error), error);
}

static shtc_status read_step(model *m, int64_t step, shtc_text *notes) {
    const shtc_path_name path = shtc_checkpoint_path(scratch.text, step);
    return shtc_checkpoint_read(path.text, &m->checkpoint, notes, &error);
}

static void assert_reads_back(MPI_Comm comm, const shtc_domain *domain, int64_t step) {
    model m;
    shtc_text notes = {0};
    create(&m, comm, domain);
    assert_succeeds(read_step(&m, step, &notes), error);
    for (int i = 0; i < FIELDS; i++)
        visit(m.records[i].field, false);
    assert_int_equal(m.state.step, step);
    assert_close(m.state.time, 0.1 * (double)step, 0);
    assert_close(m.number, 0.1 * (double)step, 0);
    assert_string_equal(shtc_text_string(&notes), "");
    destroy(&m);
}

static void records_come_back_on_any_ranks_through_any_buffer(void **unused) {
    (void)unused;
    const char *const buffers[] = {"100", "700", "4000", ""};
    for (int d = 0; d < 3; d++)
        for (int b = 0; b < 4; b++) {
            model m;
            const int64_t step = INT64_C(5000000000) + 4 * d + b;
            create(&m, MPI_COMM_WORLD, &domains[d]);
            setenv("SHTC_IO_BUFFER_BYTES", buffers[b], 1);
            write_step(&m, step, 0);
            destroy(&m);
            setenv("SHTC_IO_BUFFER_BYTES", buffers[3 - b], 1);
            assert_reads_back(MPI_COMM_WORLD, &domains[d], step);
            if (world_rank == 0)
                assert_reads_back(MPI_COMM_SELF, &domains[d], step);
        }
    unsetenv("SHTC_IO_BUFFER_BYTES");
}

static void header_has_a_long_case_and_the_numbers(void **unused) {
    (void)unused;
    model m;
    shtc_text text = {0};
    shtc_number numbers[] = {{"snapshots", 7}, {"largest", 1e-17}};
    shtc_text_append(&text, "# \xc3\xa9%300000s\n", "");
    create(&m, MPI_COMM_WORLD, &domains[1]);
    m.checkpoint.case_text = text.data;
    m.checkpoint.run_numbers = (shtc_numbers){numbers, 2};
    write_step(&m, 3, 0);
    const shtc_path_name path = shtc_checkpoint_path(scratch.text, 3);
    shtc_header header;
    assert_succeeds(shtc_header_read(MPI_COMM_WORLD, path.text, &header, &error), error);
    assert_string_equal(header.case_text, text.data);
    assert_memory_equal(header.domain.cells, domains[1].cells, sizeof header.domain.cells);
    assert_close(*shtc_numbers_find(&header.run_numbers, "largest"), 1e-17, 0);
    assert_null(shtc_numbers_find(&header.run_numbers, "number"));
    shtc_header_free(&header);
    shtc_text_free(&text);
    destroy(&m);
}

static void only_the_state_is_required(void **unused) {
    (void)unused;
    model m;
    shtc_text notes = {0};
    create(&m, MPI_COMM_WORLD, &domains[1]);
    write_step(&m, 1, 0);
    m.records[2].name[0] = 'y';
    m.records[FIELDS].name[0] = 'l';
    m.number = 0;
    assert_succeeds(read_step(&m, 1, &notes), error);
    assert_close(m.number, 0, 0);
    const char *const expected[] = {"no `yield2`", "no `lumber`", "holds `field2`",
                                    "holds `number`"};
    for (int i = 0; i < 4; i++)
        assert_contains(shtc_text_string(&notes), expected[i]);
    m.records[1].name[0] = 'y';
    assert_int_equal(read_step(&m, 1, &notes), SHTC_BAD_INPUT);
    destroy(&m);
    create(&m, MPI_COMM_WORLD, &domains[2]);
    assert_int_equal(read_step(&m, 1, &notes), SHTC_BAD_INPUT);
    shtc_text_free(&notes);
    destroy(&m);
}

/* A negative offset counts from the end. */
static void flip_bit(int64_t step, off_t offset, int bit) {
    const shtc_path_name path = shtc_checkpoint_path(scratch.text, step);
    MPI_Barrier(MPI_COMM_WORLD);
    if (world_rank == 0) {
        const int file = open(path.text, O_RDWR);
        unsigned char byte;
        offset = lseek(file, offset, offset < 0 ? SEEK_END : SEEK_SET);
        assert_int_equal(pread(file, &byte, 1, offset), 1);
        byte ^= 1U << bit;
        assert_int_equal(pwrite(file, &byte, 1, offset), 1);
        assert_int_equal(close(file), 0);
    }
    MPI_Barrier(MPI_COMM_WORLD);
}

static void assert_steps(const int64_t *expected, int expected_count) {
    int64_t *steps;
    int count;
    assert_succeeds(shtc_checkpoint_list(MPI_COMM_WORLD, scratch.text, &steps, &count, &error),
                    error);
    assert_int_equal(count, expected_count);
    assert_memory_equal(steps, expected, count * sizeof *steps);
    free(steps);
}

static void damaged_checkpoints_do_not_count_as_kept(void **unused) {
    (void)unused;
    model m;
    create(&m, MPI_COMM_WORLD, &domains[1]);
    for (int step = 1; step <= 3; step++)
        write_step(&m, step, 2);
    assert_steps((int64_t[]){3, 2}, 2);
    flip_bit(3, -1, 0);
    write_step(&m, 4, 2);
    assert_steps((int64_t[]){4, 3, 2}, 3);
    write_step(&m, 5, 2);
    assert_steps((int64_t[]){5, 4}, 2);
    assert_succeeds(shtc_checkpoint_set_aside_later(MPI_COMM_WORLD, scratch.text, 4, &error),
                    error);
    assert_steps((int64_t[]){4}, 1);
    assert_true(exists("checkpoints/step_0000000005.h5.damaged"));
    destroy(&m);
}

/* Some bytes of an HDF5 file are unused, and a flip there must change nothing. */
static void a_flipped_bit_is_found_or_harmless(void **unused) {
    (void)unused;
    model m;
    struct stat file;
    shtc_number number = {"snapshots", 7};
    create(&m, MPI_COMM_WORLD, &domains[0]);
    m.checkpoint.run_numbers = (shtc_numbers){&number, 1};
    write_step(&m, 1, 0);
    destroy(&m);
    const shtc_path_name path = shtc_checkpoint_path(scratch.text, 1);
    assert_int_equal(stat(path.text, &file), 0);
    const int stride = world_size > 1 ? 401 : getenv("SHTC_SLOW") ? 1 : 33;
    for (off_t bit = 0; bit < 8 * file.st_size; bit += stride) {
        flip_bit(1, bit / 8, (int)(bit % 8));
        const shtc_status status = shtc_file_verify(MPI_COMM_WORLD, path.text, &error);
        if (status == SHTC_OK) {
            assert_reads_back(MPI_COMM_WORLD, &domains[0], 1);
        } else {
            assert_int_equal(status, SHTC_FILE_ERROR);
            assert_contains(error.message, "damaged");
        }
        flip_bit(1, bit / 8, (int)(bit % 8));
    }
    assert_reads_back(MPI_COMM_WORLD, &domains[0], 1);
}

static int share_scratch(void **unused) {
    const int result = world_rank == 0 ? make_scratch(unused) : 0;
    MPI_Bcast(&scratch, sizeof scratch, MPI_BYTE, 0, MPI_COMM_WORLD);
    return result;
}

static int leave_scratch(void **unused) {
    MPI_Barrier(MPI_COMM_WORLD);
    return world_rank == 0 ? remove_scratch(unused) : 0;
}

#define shared_test(test) cmocka_unit_test_setup_teardown(test, share_scratch, leave_scratch)

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        shared_test(records_come_back_on_any_ranks_through_any_buffer),
        shared_test(header_has_a_long_case_and_the_numbers),
        shared_test(only_the_state_is_required),
        shared_test(damaged_checkpoints_do_not_count_as_kept),
        shared_test(a_flipped_bit_is_found_or_harmless),
    };
    return RUN_WITH_PETSC(tests, argc, argv);
}
