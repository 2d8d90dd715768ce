#include "io/table.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/decimal.h"
#include "io/file.h"

struct shtc_table {
    shtc_path_name path;
    int descriptor;
    int column_count, added_columns;
    off_t length; /* of the complete lines */
    shtc_text line;
    shtc_error failure; /* the first one */
};

static void append_name(shtc_text *line, const char *name) {
    const char *quote = strpbrk(name, ",\"\r\n") ? "\"" : "";
    shtc_text_append(line, ",%s", quote);
    for (const char *c = name; *c; c++)
        shtc_text_append_bytes(line, *c == '"' ? "\"\"" : c, *c == '"' ? 2 : 1);
    shtc_text_append_bytes(line, quote, strlen(quote));
}

static bool starts_with(FILE *file, const shtc_text *text) {
    for (size_t i = 0; i < text->length; i++)
        if (getc(file) != (unsigned char)text->data[i])
            return false;
    return true;
}

/* The bytes of the rows up to `last_step`. A crash may have left a torn line, or zeros. */
static off_t measure_rows(FILE *file, int64_t last_step) {
    char *line = NULL;
    size_t capacity = 0;
    off_t total = 0;
    for (ssize_t length; (length = getline(&line, &capacity, file)) > 0; total += length) {
        char *end;
        const int64_t step = strtoll(line, &end, 10);
        if (line[length - 1] != '\n' || strlen(line) != (size_t)length || end == line ||
            step > last_step)
            break;
    }
    free(line);
    return total;
}

static off_t measure_rows_after_first_line(FILE *file, int64_t last_step) {
    if (fseek(file, 0, SEEK_SET) != 0)
        return 0;
    for (int c = 0; c != EOF && c != '\n';)
        c = getc(file);
    return measure_rows(file, last_step);
}

static void make_heading(shtc_table *table, const shtc_table_spec *spec, int column_count) {
    table->column_count = column_count;
    table->line.length = 0;
    shtc_text_append(&table->line, "step");
    for (int i = 0; i < column_count; i++)
        append_name(&table->line, spec->columns[i]);
    shtc_text_append(&table->line, "\n");
}

/* Leaves the table with the file's columns if it accepts them, and otherwise with all. */
static bool adopt_heading(shtc_table *table, const shtc_table_spec *spec, FILE *file) {
    for (int lacking = table->added_columns; lacking >= 0; lacking--) {
        make_heading(table, spec, spec->column_count - lacking);
        if (fseek(file, 0, SEEK_SET) == 0 && starts_with(file, &table->line))
            return true;
    }
    return false;
}

/* Sets the length to that of the lines worth keeping. */
static shtc_status measure_kept(shtc_table *table, const shtc_table_spec *spec, int64_t last_step,
                                shtc_error *error) {
    FILE *file = fopen(table->path.text, "re");
    if (!file)
        return shtc_file_fail(error, "read", table->path.text);
    shtc_status status = SHTC_OK;
    if (adopt_heading(table, spec, file))
        table->length = (off_t)table->line.length + measure_rows(file, last_step);
    else if (measure_rows_after_first_line(file, last_step) > 0)
        status = shtc_fail(error, SHTC_BAD_INPUT,
                           "%s has other columns than this case writes; move it away, or branch "
                           "with --from",
                           table->path.text);
    if (ferror(file))
        status = shtc_file_fail(error, "read", table->path.text);
    (void)fclose(file);
    return status;
}

static shtc_status report(const shtc_table *table, shtc_error *error) {
    if (table->failure.status != SHTC_OK)
        *error = table->failure;
    return table->failure.status;
}

/* What a full disk took of a line is cut off again. */
static shtc_status write_line(shtc_table *table, shtc_error *error) {
    SHTC_TRY(report(table, error));
    if (table->line.failed) {
        (void)shtc_fail_memory(&table->failure);
    } else if (shtc_file_write_all(table->descriptor, table->line.data, table->line.length)) {
        table->length += (off_t)table->line.length;
    } else {
        (void)shtc_file_fail(&table->failure, "write", table->path.text);
        if (ftruncate(table->descriptor, table->length) != 0)
            shtc_error_prefix(&table->failure, "a row is left torn: ");
    }
    return report(table, error);
}

static shtc_status start(shtc_table *table, const shtc_table_spec *spec, int64_t last_step,
                         shtc_error *error) {
    table->descriptor = open(table->path.text, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (table->descriptor < 0)
        return shtc_file_fail(error, "write", table->path.text);
    make_heading(table, spec, spec->column_count);
    if (table->line.failed)
        return shtc_fail_memory(error);
    if (last_step >= 0)
        SHTC_TRY(measure_kept(table, spec, last_step, error));
    if (ftruncate(table->descriptor, table->length) != 0 ||
        lseek(table->descriptor, table->length, SEEK_SET) < 0)
        return shtc_file_fail(error, "write", table->path.text);
    return table->length == 0 ? write_line(table, error) : SHTC_OK;
}

shtc_status shtc_table_open(const shtc_table_spec *spec, int64_t last_step, shtc_table **table,
                            shtc_error *error) {
    return shtc_table_open_grown(spec, 0, last_step, table, error);
}

shtc_status shtc_table_open_grown(const shtc_table_spec *spec, int added, int64_t last_step,
                                  shtc_table **table, shtc_error *error) {
    shtc_table *made = calloc(1, sizeof *made);
    *table = NULL;
    if (!made)
        return shtc_fail_memory(error);
    made->path = shtc_path_format("%s/%s", spec->folder, spec->name);
    made->added_columns = added;
    const shtc_status status = start(made, spec, last_step, error);
    if (status == SHTC_OK)
        *table = made;
    else
        shtc_table_close(made);
    return status;
}

void shtc_table_close(shtc_table *table) {
    if (!table)
        return;
    if (table->descriptor >= 0)
        (void)close(table->descriptor);
    shtc_text_free(&table->line);
    free(table);
}

shtc_status shtc_table_append(shtc_table *table, int64_t step, const double *values,
                              shtc_error *error) {
    table->line.length = 0;
    shtc_text_append(&table->line, "%" PRId64, step);
    shtc_decimal_append_list(&table->line, values, table->column_count);
    shtc_text_append_bytes(&table->line, "\n", 1);
    return write_line(table, error);
}

shtc_status shtc_table_sync(shtc_table *table, shtc_error *error) {
    if (table->failure.status == SHTC_OK && fsync(table->descriptor) != 0)
        (void)shtc_file_fail(&table->failure, "write", table->path.text);
    return report(table, error);
}
