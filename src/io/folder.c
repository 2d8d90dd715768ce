#include "io/folder.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "grid/parallel.h"
#include "io/header.h"
#include "io/lock.h"
#include "io/numbered.h"

/* Room for the longest name inside it. */
enum { LONGEST_FOLDER = SHTC_PATH_SIZE - 64 };

struct shtc_folder {
    MPI_Comm comm;
    shtc_path_name path;
    bool is_locked; /* on rank 0 alone */
    shtc_lock lock;
};

static const char *const files[] = {SHTC_SUMMARY_FILE, SHTC_SERIES_FILE, SHTC_DIAGNOSTICS_FILE,
                                    SHTC_PROBES_FILE,  SHTC_CASE_FILE,   NULL};

/* Checkpoints go first, so that a folder cleared half-way cannot be resumed. */
static const shtc_family *const families[] = {&shtc_checkpoint_family, &shtc_snapshot_family, NULL};

static bool has_member(const shtc_family *family, const char *folder, const char *suffix) {
    int64_t *numbers;
    int count;
    shtc_error ignored;
    (void)shtc_family_list(family, folder, suffix, &numbers, &count, &ignored);
    free(numbers);
    return count > 0;
}

/* In the text of a resolved case, where entries are indented under their section. */
static bool lists_monitor(const char *text, const char *name, size_t length) {
    const char *section = strstr(text, "\nmonitors:\n");
    for (const char *line = section ? strchr(section + 1, '\n') : NULL;
         line && strncmp(line, "\n  ", 3) == 0; line = strchr(line + 1, '\n')) {
        const char *key = line + 3 + (line[3] == '"');
        if (strcspn(key, "\":") == length && strncmp(key, name, length) == 0)
            return true;
    }
    return false;
}

/* A monitor's names are the user's choice, so its files are known by the case in the HDF5 one. As
 * with a snapshot, a copy under another name is the user's. */
static bool is_monitor(const char *folder, const char *name) {
    const size_t stem = strcspn(name, ".");
    shtc_header header = {0};
    if (strcmp(name + stem, ".h5") != 0 ||
        shtc_header_read(MPI_COMM_SELF, shtc_path_format("%s/%s", folder, name).text, &header,
                         &(shtc_error){0}) != SHTC_OK)
        return false;
    const bool is_listed = lists_monitor(header.case_text, name, stem);
    shtc_header_free(&header);
    return is_listed;
}

static bool has_monitors(const char *folder) {
    const shtc_path_name path = shtc_path_format("%s/" SHTC_MONITOR_FOLDER, folder);
    struct dirent **entries = NULL;
    const int count = scandir(path.text, &entries, NULL, NULL);
    bool found = false;
    for (int i = 0; i < count; i++) {
        found = found || is_monitor(path.text, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    return found;
}

static bool has_results(const char *folder) {
    for (int i = 0; files[i]; i++) {
        const shtc_path_name path = shtc_path_format("%s/%s", folder, files[i]);
        if (access(path.text, F_OK) == 0)
            return true;
    }
    for (int i = 0; families[i]; i++)
        if (has_member(families[i], folder, ""))
            return true;
    return has_monitors(folder);
}

bool shtc_folder_has_results(MPI_Comm comm, const char *path) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    int found = rank == 0 && has_results(path);
    MPI_Bcast(&found, 1, MPI_INT, 0, comm);
    return found;
}

/* Every file whose name is one of a run's, followed by `suffix`. */
static shtc_status remove_all(const char *folder, const char *suffix, shtc_error *error) {
    for (int i = 0; families[i]; i++)
        SHTC_TRY(shtc_family_remove(families[i], folder, suffix, 0, error));
    for (int i = 0; files[i]; i++) {
        const shtc_path_name path = shtc_path_format("%s/%s%s", folder, files[i], suffix);
        if (access(path.text, F_OK) == 0)
            SHTC_TRY(shtc_file_remove(path.text, error));
    }
    return SHTC_OK;
}

/* The system would say "File exists" or "No such file" of it, or write past it. */
static shtc_status refuse_dangling_link(shtc_path_name path, shtc_error *error) {
    shtc_path_name target = {""};
    if (readlink(path.text, target.text, sizeof target.text - 1) < 0 ||
        access(path.text, F_OK) == 0)
        return SHTC_OK;
    return shtc_fail(error, SHTC_FILE_ERROR,
                     "%s is a link to %s, which %s%s; restore its target, or remove the link",
                     path.text, target.text,
                     errno == ENOENT ? "does not exist" : "cannot be reached: ",
                     errno == ENOENT ? "" : strerror(errno));
}

/* Of the folder's parents, itself, and what a run writes in it. */
static shtc_status check_links(const char *folder, shtc_error *error) {
    for (int end = 0; folder[end]; end++)
        if (folder[end + 1] == '/' || !folder[end + 1])
            SHTC_TRY(refuse_dangling_link(shtc_path_format("%.*s", end + 1, folder), error));
    for (int i = 0; families[i]; i++)
        SHTC_TRY(
            refuse_dangling_link(shtc_path_format("%s/%s", folder, families[i]->subfolder), error));
    for (int i = 0; files[i]; i++)
        SHTC_TRY(refuse_dangling_link(shtc_path_format("%s/%s", folder, files[i]), error));
    SHTC_TRY(refuse_dangling_link(shtc_path_format("%s/" SHTC_MONITOR_FOLDER, folder), error));
    return refuse_dangling_link(shtc_path_format("%s/" SHTC_LOCK_FILE, folder), error);
}

static shtc_status occupy(shtc_folder *folder, const char *path, shtc_error *error) {
    if (strlen(path) > LONGEST_FOLDER)
        return shtc_fail(error, SHTC_FILE_ERROR, "the path of the output folder is too long");
    SHTC_TRY(check_links(path, error));
    SHTC_TRY(shtc_file_make_folder(path, error));
    SHTC_TRY(shtc_lock_take(path, &folder->lock, error));
    folder->is_locked = true;
    return remove_all(path, SHTC_TEMPORARY_SUFFIX, error);
}

shtc_status shtc_folder_open(MPI_Comm comm, const char *path, shtc_folder **folder,
                             shtc_error *error) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    shtc_folder *made = calloc(1, sizeof *made);
    shtc_status status = made ? SHTC_OK : shtc_fail_memory(error);
    if (made) {
        made->comm = comm;
        made->path = shtc_path_format("%s", path);
        if (rank == 0)
            status = occupy(made, path, error);
    }
    status = shtc_agree(comm, status, error);
    if (status != SHTC_OK)
        shtc_folder_close(made);
    *folder = status == SHTC_OK ? made : NULL;
    return status;
}

void shtc_folder_close(shtc_folder *folder) {
    if (folder && folder->is_locked)
        shtc_lock_release(&folder->lock);
    free(folder);
}

const char *shtc_folder_warning(const shtc_folder *folder) {
    if (!folder->is_locked || folder->lock.enforced)
        return NULL;
    return "the output folder's file system has no locks; make sure that no run on another machine "
           "uses this folder";
}

static shtc_status remove_if_monitor(const char *folder, const char *name, shtc_error *error) {
    const shtc_path_name path = shtc_path_format("%s/%s", folder, name);
    const int stem = (int)strcspn(name, ".");
    if (strcmp(name + stem, ".h5" SHTC_TEMPORARY_SUFFIX) == 0 ||
        strcmp(name + stem, ".csv" SHTC_TEMPORARY_SUFFIX) == 0)
        return shtc_file_remove(path.text, error);
    if (!is_monitor(folder, name))
        return SHTC_OK;
    SHTC_TRY(shtc_file_remove(shtc_path_format("%s/%.*s.csv", folder, stem, name).text, error));
    return shtc_file_remove(path.text, error);
}

static shtc_status remove_monitors(const char *folder, shtc_error *error) {
    const shtc_path_name path = shtc_path_format("%s/" SHTC_MONITOR_FOLDER, folder);
    struct dirent **entries = NULL;
    const int count = scandir(path.text, &entries, NULL, NULL);
    shtc_status status = SHTC_OK;
    for (int i = 0; i < count; i++) {
        if (status == SHTC_OK)
            status = remove_if_monitor(path.text, entries[i]->d_name, error);
        free(entries[i]);
    }
    free(entries);
    return status;
}

static shtc_status clear(const char *folder, shtc_error *error) {
    SHTC_TRY(remove_all(folder, "", error));
    SHTC_TRY(remove_monitors(folder, error));
    return shtc_family_remove(&shtc_checkpoint_family, folder, SHTC_DAMAGED_SUFFIX, 0, error);
}

shtc_status shtc_folder_clear(shtc_folder *folder, shtc_error *error) {
    return shtc_agree(folder->comm, folder->is_locked ? clear(folder->path.text, error) : SHTC_OK,
                      error);
}

static bool holds(const shtc_folder *folder, const char *name) {
    return folder->is_locked &&
           access(shtc_path_format("%s/%s", folder->path.text, name).text, F_OK) == 0;
}

bool shtc_folder_take_request(shtc_folder *folder, const char *name) {
    return holds(folder, name) &&
           remove(shtc_path_format("%s/%s", folder->path.text, name).text) == 0;
}

bool shtc_folder_take_stop(shtc_folder *folder) {
    if (!holds(folder, SHTC_STOP_FILE))
        return false;
    (void)shtc_folder_take_request(folder, SHTC_STOP_FILE);
    return true;
}
