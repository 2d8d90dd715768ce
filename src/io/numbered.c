#include "io/numbered.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

const shtc_family shtc_snapshot_family = {"snapshots", "", 6};
const shtc_family shtc_checkpoint_family = {"checkpoints", "step_", 10};

static shtc_path_name base_name(const shtc_family *family, int64_t number, const char *suffix) {
    return shtc_path_format("%s%0*" PRId64 ".h5%s", family->prefix, family->digits, number, suffix);
}

shtc_path_name shtc_family_name(const shtc_family *family, int64_t number) {
    const shtc_path_name name = base_name(family, number, "");
    return shtc_path_format("%s/%s", family->subfolder, name.text);
}

shtc_path_name shtc_family_path(const shtc_family *family, const char *folder, int64_t number) {
    const shtc_path_name name = shtc_family_name(family, number);
    return shtc_path_format("%s/%s", folder, name.text);
}

/* -1 unless a run would have written the name in just this way. */
static int64_t number_of(const shtc_family *family, const char *name, const char *suffix) {
    const size_t skip = strlen(family->prefix);
    if (strncmp(name, family->prefix, skip) != 0 || !isdigit((unsigned char)name[skip]))
        return -1;
    const int64_t number = strtoll(name + skip, NULL, 10);
    const shtc_path_name expected = base_name(family, number, suffix);
    return strcmp(name, expected.text) == 0 ? number : -1;
}

static int highest_first(const void *a, const void *b) {
    const int64_t x = *(const int64_t *)a, y = *(const int64_t *)b;
    return (x < y) - (x > y);
}

shtc_status shtc_family_list(const shtc_family *family, const char *folder, const char *suffix,
                             int64_t **numbers, int *count, shtc_error *error) {
    const shtc_path_name path = shtc_path_format("%s/%s", folder, family->subfolder);
    struct dirent **entries = NULL;
    const int entry_count = scandir(path.text, &entries, NULL, NULL);
    *numbers = NULL;
    *count = 0;
    if (entry_count < 0)
        return errno == ENOENT || errno == ENOTDIR ? SHTC_OK
                                                   : shtc_file_fail(error, "list", path.text);
    *numbers = malloc((entry_count + 1) * sizeof **numbers);
    for (int i = 0; i < entry_count; i++) {
        const int64_t number = number_of(family, entries[i]->d_name, suffix);
        if (*numbers && number >= 0)
            (*numbers)[(*count)++] = number;
        free(entries[i]);
    }
    free(entries);
    if (!*numbers)
        return shtc_fail_memory(error);
    qsort(*numbers, *count, sizeof **numbers, highest_first);
    return SHTC_OK;
}

shtc_status shtc_family_remove(const shtc_family *family, const char *folder, const char *suffix,
                               int64_t first, shtc_error *error) {
    int64_t *numbers;
    int count;
    shtc_status status = shtc_family_list(family, folder, suffix, &numbers, &count, error);
    for (int i = 0; status == SHTC_OK && i < count && numbers[i] >= first; i++) {
        const shtc_path_name stem = shtc_family_path(family, folder, numbers[i]);
        const shtc_path_name path = shtc_path_format("%s%s", stem.text, suffix);
        status = shtc_file_remove(path.text, error);
    }
    free(numbers);
    return status;
}
