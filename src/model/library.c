#include "model/library.h"

#include <stdio.h>
#include <string.h>

#include "base/hash.h"

static unsigned long long emit(const shtc_program *program, shtc_text *body) {
    shtc_program_emit(program, body);
    return shtc_hash_string(SHTC_HASH_START, shtc_text_string(body));
}

static void add_program(shtc_library *library, const shtc_program *program) {
    shtc_text body = {0};
    const unsigned long long hash = emit(program, &body);
    char name[32];
    (void)snprintf(name, sizeof name, "kernel_%016llx", hash);
    if (!strstr(shtc_text_string(&library->table), name)) {
        shtc_text_append(&library->source, "\nSHTC_KERNEL static void %s%s", name,
                         shtc_text_string(&body));
        shtc_text_append(&library->table, "    {0x%016llxULL, %s},\n", hash, name);
    }
    library->source.failed |= body.failed;
    shtc_text_free(&body);
}

void shtc_library_add(shtc_library *library, const shtc_energy *energy) {
    if (!library->source.length)
        shtc_program_emit_prelude(&library->source);
    for (int b = 0; b < energy->block_count; b++)
        for (int k = 0; k < SHTC_KERNEL_COUNT; k++)
            if (energy->kernels[b].programs[k].output_count)
                add_program(library, &energy->kernels[b].programs[k]);
}

void shtc_library_finish(shtc_library *library) {
    shtc_text_append(&library->source,
                     "\nconst struct {\n"
                     "    unsigned long long hash;\n"
                     "    void (*kernel)(int, const shtc_rows *, const double *, const double *, "
                     "shtc_rows);\n"
                     "} shtc_kernel_table[] = {\n%s    {0, NULL}};\n",
                     shtc_text_string(&library->table));
    library->source.failed |= library->table.failed;
    shtc_text_free(&library->table);
}

static shtc_kernel *find(const shtc_library_entry *table, const shtc_program *program) {
    shtc_text body = {0};
    const unsigned long long hash = emit(program, &body);
    shtc_text_free(&body);
    while (table->kernel && table->hash != hash)
        table++;
    return table->kernel;
}

bool shtc_library_bind(const shtc_library_entry *table, shtc_energy *energy) {
    for (int b = 0; b < energy->block_count; b++)
        for (int k = 0; k < SHTC_KERNEL_COUNT; k++) {
            struct shtc_block_kernels *kernels = &energy->kernels[b];
            if (!kernels->programs[k].output_count)
                continue;
            kernels->machine_code[k] = find(table, &kernels->programs[k]);
            if (!kernels->machine_code[k]) {
                shtc_energy_interpret(energy);
                return false;
            }
        }
    return true;
}
