/* An entry is named after its key and its compiler. It is a shared object, followed by a checksum
 * of the key and its bytes. It is built in a private folder and linked into place, so jobs need no
 * lock. */
#include "sweep/cache.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/hash.h"

enum { LONGEST_FOLDER = PATH_MAX - 128 };

typedef struct {
    int level;
    uint64_t key;
    char folder[LONGEST_FOLDER], path[PATH_MAX];
} cache_entry;

typedef struct {
    char folder[PATH_MAX - 32], source[PATH_MAX], object[PATH_MAX], log[PATH_MAX];
} workshop;

static shtc_status refuse_folder(const char *folder, shtc_error *why) {
    return shtc_fail(why, SHTC_FILE_ERROR,
                     "cannot write to the cache '%s' (%s); set SHTC_CACHE_DIR to a folder that "
                     "all nodes share",
                     folder, strerror(errno));
}

static uint64_t key_of(const char *source, int level) {
    const uint64_t key = shtc_compiler_target(level);
    return shtc_hash_string(shtc_hash_string(key, SHTC_COMPILER_FLAGS), source);
}

static shtc_status locate(const char *source, cache_entry *entry, shtc_error *why) {
    static const char *const places[][2] = {
        {"SHTC_CACHE_DIR", ""}, {"XDG_CACHE_HOME", "/shtc"}, {"HOME", "/.cache/shtc"}};
    for (size_t i = 0; i < sizeof places / sizeof places[0]; i++) {
        const char *root = shtc_compiler_setting(places[i][0]);
        if (!root)
            continue;
        /* "./" keeps a relative name from being read as an option of the compiler. */
        if (snprintf(entry->folder, sizeof entry->folder, "%s%s%s", *root == '/' ? "" : "./", root,
                     places[i][1]) >= LONGEST_FOLDER)
            return shtc_fail(why, SHTC_FILE_ERROR, "the path in %s is too long", places[i][0]);
        entry->key = key_of(source, entry->level);
        (void)snprintf(entry->path, sizeof entry->path, "%s/kernels-%016llx-%016llx.so",
                       entry->folder, (unsigned long long)entry->key,
                       (unsigned long long)shtc_compiler_identity());
        return SHTC_OK;
    }
    return shtc_fail(why, SHTC_FILE_ERROR, "there is no home folder; set SHTC_CACHE_DIR");
}

/* Of all but the last `spared` bytes, at which it leaves the file. */
static uint64_t checksum(FILE *file, uint64_t key, long spared) {
    long left = fseek(file, 0, SEEK_END) == 0 ? ftell(file) - spared : 0;
    rewind(file);
    for (char bytes[4096]; left > 0; left -= (long)sizeof bytes) {
        const size_t wanted = left < (long)sizeof bytes ? (size_t)left : sizeof bytes;
        key = shtc_hash_bytes(key, bytes, fread(bytes, 1, wanted, file));
    }
    return key;
}

static bool seal(const char *path, uint64_t key) {
    FILE *file = fopen(path, "r+b");
    if (!file)
        return false;
    const uint64_t sum = checksum(file, key, 0);
    const bool written = fseek(file, 0, SEEK_END) == 0 && fwrite(&sum, sizeof sum, 1, file) == 1;
    return fclose(file) == 0 && written;
}

/* dlopen would crash on a damaged file rather than refuse it. */
static shtc_status verify(const cache_entry *entry, shtc_error *why) {
    FILE *file = fopen(entry->path, "rb");
    if (!file)
        return shtc_fail(why, SHTC_FILE_ERROR,
                         "cannot read the compiled code '%s' (%s); set SHTC_CACHE_DIR to a "
                         "folder that all nodes share",
                         entry->path, strerror(errno));
    uint64_t stored = 0;
    const uint64_t sum = checksum(file, entry->key, sizeof stored);
    const bool intact = fread(&stored, sizeof stored, 1, file) == 1 && stored == sum;
    (void)fclose(file);
    return intact
               ? SHTC_OK
               : shtc_fail(why, SHTC_FILE_ERROR, "the compiled code '%s' is damaged", entry->path);
}

static shtc_status load(void **library, const cache_entry *entry, shtc_error *why) {
    SHTC_TRY(verify(entry, why));
    *library = dlopen(entry->path, RTLD_NOW | RTLD_LOCAL);
    if (!*library)
        return shtc_fail(why, SHTC_FILE_ERROR, "cannot load the compiled code: %s", dlerror());
    if (dlsym(*library, SHTC_KERNEL_TABLE))
        return SHTC_OK;
    (void)dlclose(*library);
    *library = NULL;
    return shtc_fail(why, SHTC_FILE_ERROR, "'%s' lacks its kernels", entry->path);
}

/* By name, so that all ranks take the same. */
static bool load_any_compilers(void **library, cache_entry entry) {
    char pattern[64];
    (void)snprintf(pattern, sizeof pattern, "kernels-%016llx-*.so", (unsigned long long)entry.key);
    struct dirent **files = NULL;
    const int count = scandir(entry.folder, &files, NULL, alphasort);
    bool loaded = false;
    for (int f = 0; f < count; f++) {
        if (!loaded && fnmatch(pattern, files[f]->d_name, 0) == 0) {
            (void)snprintf(entry.path, sizeof entry.path, "%s/%.64s", entry.folder,
                           files[f]->d_name);
            loaded = load(library, &entry, &(shtc_error){0}) == SHTC_OK;
        }
        free(files[f]);
    }
    free(files);
    return loaded;
}

static bool make_folders(const char *folder) {
    char path[LONGEST_FOLDER];
    (void)snprintf(path, sizeof path, "%s", folder);
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        (void)mkdir(path, 0700);
        *slash = '/';
    }
    return mkdir(path, 0700) == 0 || errno == EEXIST;
}

static bool write_file(const char *path, const char *content) {
    FILE *file = fopen(path, "w");
    if (!file)
        return false;
    const bool written = fputs(content, file) >= 0;
    return fclose(file) == 0 && written;
}

/* For an entry that is damaged, or that this node's libraries cannot load. Other nodes may be
 * running the latter, so it stays under another name. */
static bool replace(const workshop *shop, const cache_entry *entry) {
    char kept[2 * PATH_MAX];
    (void)snprintf(kept, sizeof kept, "%s.replaced%s", entry->path, strrchr(shop->folder, '-'));
    if (verify(entry, &(shtc_error){0}) == SHTC_OK && link(entry->path, kept) != 0)
        return false;
    return rename(shop->object, entry->path) == 0;
}

/* Of jobs that build at once, the first wins. A rename would remove its file, and on NFS that is
 * SIGBUS for the nodes that have loaded it. */
static shtc_status publish(void **library, const workshop *shop, const cache_entry *entry,
                           shtc_error *why) {
    if (link(shop->object, entry->path) == 0)
        return load(library, entry, why);
    if (load(library, entry, why) == SHTC_OK)
        return SHTC_OK;
    /* A file system without hard links comes here too. */
    return replace(shop, entry) ? load(library, entry, why) : refuse_folder(entry->folder, why);
}

static shtc_status build_in(const workshop *shop, const char *source, const cache_entry *entry,
                            shtc_error *why) {
    if (!write_file(shop->source, source))
        return refuse_folder(entry->folder, why);
    SHTC_TRY(shtc_compiler_run(shop->source, shop->object, shop->log, entry->level, why));
    return seal(shop->object, entry->key) ? SHTC_OK : refuse_folder(entry->folder, why);
}

static shtc_status build(void **library, const char *source, const cache_entry *entry,
                         shtc_error *why) {
    workshop shop;
    (void)snprintf(shop.folder, sizeof shop.folder, "%s/building-XXXXXX", entry->folder);
    if (!make_folders(entry->folder) || !mkdtemp(shop.folder))
        return refuse_folder(entry->folder, why);
    (void)snprintf(shop.source, sizeof shop.source, "%s/kernels.c", shop.folder);
    (void)snprintf(shop.object, sizeof shop.object, "%s/kernels.so", shop.folder);
    (void)snprintf(shop.log, sizeof shop.log, "%s/log", shop.folder);
    shtc_status status = build_in(&shop, source, entry, why);
    if (status == SHTC_OK)
        status = publish(library, &shop, entry, why);
    (void)unlink(shop.source);
    (void)unlink(shop.object);
    (void)unlink(shop.log);
    (void)rmdir(shop.folder);
    return status;
}

shtc_status shtc_cache_obtain(const char *source, int level, bool may_build, void **library,
                              shtc_error *why) {
    cache_entry entry = {.level = level};
    SHTC_TRY(locate(source, &entry, why));
    shtc_status status = load(library, &entry, why);
    if (status != SHTC_OK && may_build)
        status = build(library, source, &entry, why);
    return status == SHTC_OK || load_any_compilers(library, entry) ? SHTC_OK : status;
}
