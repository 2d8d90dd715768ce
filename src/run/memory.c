#include "run/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "io/file.h"
#include "run/listener.h"
#include "run/monitors.h"
#include "run/recorder.h"

/* What a rank holds besides the solver's arrays, as measured with Debian's libraries: their code
 * and data; buffers for files, which a small grid does not fill; and MPI's for each partner in a
 * reduction, who is one more whenever the ranks double, and for each neighbour, corners included.
 */
static const double library_bytes = 46.0 * 1024 * 1024;
static const double buffer_bytes = 8.0 * 1024 * 1024;
static const double partner_bytes = 1.1 * 1024 * 1024;
static const double neighbour_bytes = 0.6 * 1024 * 1024;

/* The number after `label` at the start of a line; infinite if there is none. */
static double read_number(const char *path, const char *label) {
    FILE *file = fopen(path, "re");
    if (!file)
        return INFINITY;
    double number = INFINITY;
    char line[256];
    while (isinf(number) && fgets(line, sizeof line, file)) {
        if (strncmp(line, label, strlen(label)) != 0)
            continue;
        char *start = line + strlen(label), *end;
        const unsigned long long value = strtoull(start, &end, 10);
        if (end != start)
            number = (double)value;
    }
    fclose(file);
    return number;
}

/* A group is also bound by the limits of those above it. */
static double least_limit(const char *root, const char *tree, char *group, const char *name) {
    double limit = INFINITY;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        const shtc_path_name path = shtc_path_format("%s%s%s/%s", root, tree, group, name);
        limit = fmin(limit, read_number(path.text, ""));
    }
    return limit;
}

double shtc_memory_group_limit(const char *groups, const char *root) {
    FILE *file = fopen(groups, "re");
    if (!file)
        return INFINITY;
    double limit = INFINITY;
    char line[SHTC_PATH_SIZE];
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *version_1 = strstr(line, ":memory:");
        if (version_1)
            limit = fmin(limit, least_limit(root, "/memory", version_1 + strlen(":memory:"),
                                            "memory.limit_in_bytes"));
        else if (strncmp(line, "0::", 3) == 0)
            limit = fmin(limit, least_limit(root, "", line + 3, "memory.max"));
    }
    fclose(file);
    return limit;
}

double shtc_memory_limit(void) {
    const long pages = sysconf(_SC_PHYS_PAGES);
    const double physical = pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY;
    return fmin(physical, shtc_memory_group_limit("/proc/self/cgroup", "/sys/fs/cgroup"));
}

double shtc_memory_peak(void) {
    /* getrusage also counts the program that the process ran before this one. */
    const double kibibytes = read_number("/proc/self/status", "VmHWM:");
    struct rusage usage;
    if (isinf(kibibytes) && getrusage(RUSAGE_SELF, &usage) == 0)
        return 1024.0 * (double)usage.ru_maxrss;
    return 1024 * kibibytes;
}

shtc_status shtc_memory_forecast(const shtc_case *the_case, int ranks, shtc_forecast *forecast,
                                 shtc_error *error) {
    const shtc_formula *materials[SHTC_MAX_MATERIALS] = {0};
    bool has_formulas = true;
    for (int m = 0; m < the_case->material_count; m++) {
        materials[m] = the_case->materials[m].formula;
        has_formulas = has_formulas && materials[m];
    }
    SHTC_TRY(shtc_forecast_size(&the_case->problem, has_formulas ? materials : NULL, ranks,
                                forecast, error));
    forecast->bytes_per_rank += shtc_recorder_bytes(the_case, &forecast->partition);
    const int64_t sums = shtc_monitors_forecast(the_case, &forecast->partition).record / ranks;
    forecast->least_bytes += sums;
    forecast->least_space += sums;
    return SHTC_OK;
}

double shtc_memory_predict(const shtc_forecast *forecast) {
    const double arrays = (double)forecast->bytes_per_rank;
    const int *ranks = forecast->partition.ranks;
    const double neighbours = fmin(ranks[0], 3) * fmin(ranks[1], 3) * fmin(ranks[2], 3) - 1;
    return library_bytes + arrays + fmin(arrays / 4, buffer_bytes) + neighbour_bytes * neighbours +
           partner_bytes * log2((double)ranks[0] * ranks[1] * ranks[2]);
}

static shtc_status check_node(const shtc_forecast *forecast, int ranks, double limit,
                              shtc_error *error) {
    const double per_rank = (double)forecast->least_bytes, mapped = (double)forecast->least_space;
    if (per_rank * ranks > limit)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "the grid needs %s of memory for the %d rank%s of a node that has %s; use "
                         "more nodes or fewer cells",
                         shtc_phrase_bytes(per_rank * ranks).text, ranks, ranks == 1 ? "" : "s",
                         shtc_phrase_bytes(limit).text);
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0 && mapped > (double)space.rlim_cur)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "the grid needs %s of memory a rank, and `ulimit -v` allows %s; use more "
                         "ranks or fewer cells",
                         shtc_phrase_bytes(mapped).text,
                         shtc_phrase_bytes((double)space.rlim_cur).text);
    return SHTC_OK;
}

shtc_status shtc_memory_check(MPI_Comm comm, const shtc_forecast *forecast, shtc_listener listener,
                              shtc_error *error) {
    MPI_Comm node;
    int ranks;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &ranks);
    MPI_Comm_free(&node);
    const double limit = shtc_memory_limit(), expected = (double)forecast->bytes_per_rank * ranks;
    SHTC_TRY(shtc_agree(comm, check_node(forecast, ranks, limit, error), error));
    if (expected > limit)
        shtc_tell(
            listener, SHTC_WARNING,
            "the grid may need %s of memory on a node that has %s, depending on its materials "
            "and sources; if the run is killed, use more nodes or fewer cells",
            shtc_phrase_bytes(expected).text, shtc_phrase_bytes(limit).text);
    return SHTC_OK;
}
