#include "run/environment.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "grid/parallel.h"
#include "grid/petsc.h"
#include "io/file.h"
#include "run/listener.h"
#include "run/roll.h"

static struct {
    int depth; /* calls of shtc_initialize that shtc_finalize has yet to match */
    bool owns_mpi, owns_petsc;
    char **words; /* PETSc's command line, which it reads until it ends */
} started;

const char *shtc_version(void) {
    return SHTC_VERSION;
}

MPI_Comm shtc_world(void) {
    return MPI_COMM_WORLD;
}

static bool petsc_is_running(void) {
    PetscBool initialized = PETSC_FALSE;
    (void)PetscInitialized(&initialized);
    return initialized;
}

static void free_words(void) {
    for (char **word = started.words; word && *word; word++)
        free(*word);
    free(started.words);
    started.words = NULL;
}

/* Returns their number, or 0 if memory ran out. */
static int copy_words(const char *const *options) {
    static const char *const own[] = {"shtc", "-no_signal_handler", "true"};
    const int own_count = sizeof own / sizeof *own;
    int count = own_count;
    while (options && options[count - own_count])
        count++;
    started.words = calloc(count + 1, sizeof *started.words);
    for (int i = 0; i < count; i++)
        if (!started.words ||
            !(started.words[i] = strdup(i < own_count ? own[i] : options[i - own_count])))
            return 0;
    return count;
}

static bool can_write(const char *path) {
    struct stat file;
    if (stat(path, &file) == 0)
        return !S_ISDIR(file.st_mode) && access(path, W_OK) == 0;
    const char *slash = strrchr(path, '/');
    return access(shtc_path_format("%.*s.", slash ? (int)(slash + 1 - path) : 0, path).text,
                  W_OK) == 0;
}

/* PETSc opens a viewer's file, [TYPE]:FILE[:FORMAT], on one rank. If that fails the others hang. */
static shtc_status check_viewer(const char *name, const char *value, shtc_error *error) {
    if (!value ||
        (value[0] != ':' && strncmp(value, "ascii:", 6) != 0 && strncmp(value, "binary:", 7) != 0))
        return SHTC_OK;
    value = strchr(value, ':') + 1;
    const shtc_path_name file = shtc_path_format("%.*s", (int)strcspn(value, ":"), value);
    if (!file.text[0] || strcmp(file.text, "stdout") == 0 || strcmp(file.text, "stderr") == 0 ||
        can_write(file.text))
        return SHTC_OK;
    return shtc_fail(error, SHTC_BAD_INPUT, "-%s: cannot write %s; its folder must exist already",
                     name + (name[0] == '-'), file.text);
}

/* Before PETSc starts, since that opens some viewers. */
static shtc_status check_given_viewers(const char *const *options, shtc_error *error) {
    for (int i = 1; options && options[0] && options[i]; i++)
        SHTC_TRY(check_viewer(options[i - 1], options[i], error));
    return SHTC_OK;
}

/* Afterwards, for those from the environment and from options files. */
static shtc_status check_pending_viewers(shtc_error *error) {
    PetscInt count;
    char **names, **values;
    if (PetscOptionsLeftGet(NULL, &count, &names, &values))
        return SHTC_OK;
    shtc_status status = SHTC_OK;
    for (PetscInt i = 0; status == SHTC_OK && i < count; i++)
        status = check_viewer(names[i], values[i], error);
    (void)PetscOptionsLeftRestore(NULL, &count, &names, &values);
    return status;
}

static shtc_status start_petsc(MPI_Comm comm, const char *const *options, shtc_error *error) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    SHTC_TRY(shtc_agree(comm, rank == 0 ? check_given_viewers(options, error) : SHTC_OK, error));
    int count = copy_words(options);
    if (count == 0)
        return shtc_fail_memory(error);
    PETSC_COMM_WORLD = comm;
    char **words = started.words;
    (void)PetscPushErrorHandler(PetscReturnErrorHandler, NULL);
    SHTC_TRY(shtc_petsc_status(PetscInitialize(&count, &words, NULL, NULL), SHTC_BAD_INPUT,
                               "PETSc could not start", error));
    started.owns_petsc = true;
    return shtc_agree(comm, rank == 0 ? check_pending_viewers(error) : SHTC_OK, error);
}

shtc_status shtc_initialize(MPI_Comm comm, const char *const *petsc_options, shtc_error *error) {
    started.depth++;
    int running, ended;
    MPI_Finalized(&ended);
    if (ended)
        return shtc_fail(error, SHTC_BAD_INPUT, "MPI has ended, and cannot be started again");
    MPI_Initialized(&running);
    if (!running && MPI_Init(NULL, NULL) != MPI_SUCCESS)
        return shtc_fail(error, SHTC_INTERNAL_ERROR, "MPI could not start");
    started.owns_mpi |= !running;
    shtc_roll_open(comm);
    if (!petsc_is_running())
        return start_petsc(comm, petsc_options, error);
    if (petsc_options && petsc_options[0])
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "PETSc is running already: give it its options where it is started");
    return SHTC_OK;
}

shtc_status shtc_finalize(shtc_error *error) {
    if (started.depth == 0 || --started.depth > 0)
        return SHTC_OK;
    shtc_roll_close();
    if (started.owns_petsc)
        SHTC_TRY(shtc_petsc_status(PetscFinalize(), SHTC_FILE_ERROR,
                                   "PETSc could not write its final reports", error));
    if (started.owns_mpi)
        MPI_Finalize();
    free_words();
    started.owns_petsc = started.owns_mpi = false;
    return SHTC_OK;
}

shtc_status shtc_environment_require(shtc_error *error) {
    if (petsc_is_running())
        return SHTC_OK;
    return shtc_fail(error, SHTC_BAD_INPUT, "PETSc is not running: call shtc_initialize first");
}

static bool is_read_at_the_end(const char *name) {
    static const char *const prefixes[] = {"log_",      "options_", "memory_",
                                           "malloc_",   "objects_", "citations",
                                           "get_total", "mpidump",  "x_virtual"};
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++)
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return false;
}

static bool was_given(const char *name) {
    for (char **word = started.words; *word; word++)
        if ((*word)[0] == '-' && strcmp(*word + 1, name) == 0)
            return true;
    return false;
}

void shtc_environment_warn_of_unused_options(shtc_listener listener) {
    PetscInt count;
    char **names, **values;
    if (!started.owns_petsc || PetscOptionsLeftGet(NULL, &count, &names, &values))
        return;
    for (PetscInt i = 0; i < count; i++)
        if (was_given(names[i]) && !is_read_at_the_end(names[i]))
            shtc_tell(listener, SHTC_WARNING,
                      "nothing has used the PETSc option -%s: is it misspelt, or for another "
                      "scheme or solver?",
                      names[i]);
    (void)PetscOptionsLeftRestore(NULL, &count, &names, &values);
}
