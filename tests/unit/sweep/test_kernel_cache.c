/* The cache of compiled code. Each test works in a scratch folder of its own. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"
#include "sweep/cache.h"

#define CACHE "-a $cache; 'here'"
#define SOURCE(number) "const int " SHTC_KERNEL_TABLE " = " #number ";\n"

static char scratch[32];

/* Stand-ins for the system's calls, to pose as another machine or file system. */
static const char *posed_machine;
static bool without_hard_links;

int uname(struct utsname *name) {
    const int result = (int)syscall(SYS_uname, name);
    if (posed_machine)
        (void)snprintf(name->machine, sizeof name->machine, "%s", posed_machine);
    return result;
}

int link(const char *from, const char *to) {
    errno = EPERM;
    return without_hard_links ? -1 : linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}

static int enter_scratch(void **state) {
    (void)state;
    posed_machine = NULL;
    without_hard_links = false;
    (void)snprintf(scratch, sizeof scratch, "/tmp/shtc-cache-XXXXXX");
    return !mkdtemp(scratch) || chdir(scratch) || setenv("SHTC_CACHE_DIR", CACHE, 1) ||
           unsetenv("SHTC_CC");
}

static int remove_one(const char *path, const struct stat *about, int kind, struct FTW *walk) {
    (void)about, (void)kind, (void)walk;
    return remove(path);
}

static int leave_scratch(void **state) {
    (void)state;
    return chdir("/") || nftw(scratch, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

/* Also gives the first match, if `path` is not NULL. */
static int count_matches(const char *pattern, char *path) {
    glob_t found = {0};
    const int count = glob(pattern, 0, NULL, &found) == 0 ? (int)found.gl_pathc : 0;
    if (count && path)
        (void)snprintf(path, PATH_MAX, "%s", found.gl_pathv[0]);
    globfree(&found);
    return count;
}

/* A NULL `cause` expects code that holds `number`. */
static void assert_obtains(const char *source, int number, int level, bool may_build,
                           const char *cause) {
    void *library = NULL;
    shtc_error why = {.message = "compiled"};
    const shtc_status status = shtc_cache_obtain(source, level, may_build, &library, &why);
    if (cause ? status == SHTC_OK || library || !strstr(why.message, cause) : status != SHTC_OK)
        fail_msg("%s", why.message);
    if (cause)
        return;
    assert_int_equal(*(const int *)dlsym(library, SHTC_KERNEL_TABLE), number);
    assert_int_equal(dlclose(library), 0);
}

static void assert_small_compiles(bool may_build, const char *cause) {
    assert_obtains(SOURCE(1), 1, 0, may_build, cause);
}

static void each_source_and_vector_width_has_its_own_entry(void **state) {
    (void)state;
    assert_small_compiles(true, NULL);
    assert_obtains(SOURCE(2), 2, 0, true, NULL);
    assert_small_compiles(false, NULL);
    assert_obtains(SOURCE(1), 1, 1, false, "cannot read the compiled code");
    assert_int_equal(count_matches(CACHE "/*", NULL), 2);
}

static void a_filled_cache_needs_no_compiler(void **state) {
    (void)state;
    assert_small_compiles(false, "cannot read the compiled code");
    assert_int_equal(count_matches("*", NULL), 0);
    assert_small_compiles(true, NULL);
    setenv("SHTC_CC", "./no-such-compiler", 1);
    assert_small_compiles(false, NULL);
    assert_small_compiles(true, NULL);
    assert_obtains(SOURCE(2), 2, 0, true, "cannot run the C compiler");
    assert_int_equal(count_matches(CACHE "/*", NULL), 1);
}

static void a_failing_compiler_is_reported(void **state) {
    (void)state;
    setenv("SHTC_CC", "cc --no-such-option", 1);
    assert_small_compiles(true, "error");
    setenv("SHTC_CC", "true", 1);
    assert_small_compiles(true, "the C compiler 'true' failed");
    assert_int_equal(count_matches(CACHE "/*", NULL), 0);
}

static void the_cache_folder_follows_the_environment(void **state) {
    (void)state;
    setenv("SHTC_CACHE_DIR", "/dev/null/cache", 1);
    assert_small_compiles(true, "cannot write to the cache");
    setenv("SHTC_CACHE_DIR", "", 1);
    setenv("XDG_CACHE_HOME", "xdg", 1);
    assert_small_compiles(false, "xdg/shtc/kernels-");
    unsetenv("XDG_CACHE_HOME");
    setenv("HOME", scratch, 1);
    assert_small_compiles(true, NULL);
    assert_int_equal(count_matches(".cache/shtc/kernels-*.so", NULL), 1);
}

static void flip_bit(const char *path, long offset) {
    FILE *file = fopen(path, "r+b");
    assert_non_null(file);
    assert_int_equal(fseek(file, offset, SEEK_SET), 0);
    const int byte = fgetc(file);
    assert_int_equal(fseek(file, offset, SEEK_SET), 0);
    assert_int_not_equal(fputc(byte ^ 1, file), EOF);
    assert_int_equal(fclose(file), 0);
}

static void a_damaged_entry_is_rebuilt(void **state) {
    (void)state;
    char path[PATH_MAX];
    assert_small_compiles(true, NULL);
    assert_int_equal(count_matches(CACHE "/*", path), 1);
    for (int damage = 0; damage < 3; damage++) {
        if (damage == 2)
            flip_bit(path, 5000);
        else
            assert_int_equal(truncate(path, damage * 5000), 0);
        assert_small_compiles(false, "is damaged");
        assert_small_compiles(true, NULL);
    }
}

static void concurrent_jobs_share_one_entry(void **state) {
    (void)state;
    enum { JOBS = 4 };
    for (int job = 0; job < JOBS; job++)
        if (fork() == 0)
            _exit(shtc_cache_obtain(SOURCE(1), 0, true, &(void *){NULL}, &(shtc_error){0}));
    for (int job = 0; job < JOBS; job++) {
        int outcome = -1;
        assert_true(wait(&outcome) > 0);
        assert_int_equal(outcome, 0);
    }
    assert_int_equal(count_matches(CACHE "/*", NULL), 1);
    assert_small_compiles(false, NULL);
}

static void use_compiler(const char *script) {
    FILE *file = fopen("compiler", "w");
    assert_non_null(file);
    assert_true(fprintf(file, "#!/bin/sh\n%s\n", script) > 0);
    assert_int_equal(fclose(file), 0);
    assert_int_equal(chmod("compiler", 0700), 0);
    setenv("SHTC_CC", "./compiler", 1);
}

static void each_compiler_has_its_own_entry(void **state) {
    (void)state;
    setenv("SHTC_CC", "cc -DNUMBER=4", 1);
    assert_obtains(SOURCE(NUMBER), 4, 0, true, NULL);
    setenv("SHTC_CC", "cc -DNUMBER=5", 1);
    assert_obtains(SOURCE(NUMBER), 5, 0, true, NULL);
    use_compiler("exec cc -DNUMBER=6 \"$@\"");
    assert_obtains(SOURCE(NUMBER), 6, 0, true, NULL);
    use_compiler("exec cc -DNUMBER=70 \"$@\"");
    assert_obtains(SOURCE(NUMBER), 70, 0, true, NULL);
    setenv("SHTC_CC", "cc -DNUMBER=4", 1);
    assert_obtains(SOURCE(NUMBER), 4, 0, false, NULL);
    assert_int_equal(count_matches(CACHE "/*", NULL), 4);
}

static void a_compiler_is_known_behind_a_launcher(void **state) {
    (void)state;
    char path[PATH_MAX], longer[PATH_MAX + 16];
    (void)snprintf(path, sizeof path, "%s", getenv("PATH"));
    (void)snprintf(longer, sizeof longer, "links:.:%s", path);
    use_compiler("");
    assert_false(rename("compiler", "ccache") || mkdir("links", 0700) ||
                 symlink("../ccache", "links/compiler") || setenv("PATH", longer, 1));
    static const char *const commands[] = {"ccache compiler -O2", "env ./compiler", "compiler",
                                           "links/compiler"};
    for (size_t c = 0; c < sizeof commands / sizeof *commands; c++) {
        uint64_t identities[2];
        for (int version = 0; version < 2; version++) {
            use_compiler(version ? "newer" : "old");
            setenv("SHTC_CC", commands[c], 1);
            identities[version] = shtc_compiler_identity();
        }
        assert_int_not_equal(identities[0], identities[1]);
    }
    setenv("PATH", path, 1);
}

static int count_names(const char *path) {
    struct stat about;
    assert_int_equal(stat(path, &about), 0);
    return (int)about.st_nlink;
}

/* On NFS, the nodes that have loaded a file die when it loses its last name. */
static void a_rivals_entry_is_not_replaced(void **state) {
    (void)state;
    char path[PATH_MAX];
    use_compiler("if [ -e rival ]; then ln -- rival \"$ENTRY\" || exit; fi; exec cc \"$@\"");
    assert_small_compiles(true, NULL);
    assert_int_equal(count_matches(CACHE "/*", path), 1);
    assert_int_equal(rename(path, "rival"), 0);
    setenv("ENTRY", path, 1);
    assert_small_compiles(true, NULL);
    assert_int_equal(count_names("rival"), 2);
    assert_int_equal(count_matches(CACHE "/*", NULL), 1);
}

/* Its source is its own, since under the sanitizers earlier tests' code stays loaded. */
static void an_entry_for_other_nodes_keeps_a_name(void **state) {
    (void)state;
    char path[PATH_MAX];
    use_compiler("[ -e more.c ] && exec cc \"$@\"\n"
                 "echo 'int absent(void); int f(void) { return absent(); }' >more.c\n"
                 "exec cc more.c \"$@\"");
    assert_obtains(SOURCE(3), 3, 0, true, "cannot load");
    assert_int_equal(count_matches(CACHE "/*", path), 1);
    assert_int_equal(link(path, "theirs"), 0);
    assert_obtains(SOURCE(3), 3, 0, true, NULL);
    assert_int_equal(count_names("theirs"), 2);
}

static void hard_links_are_not_needed(void **state) {
    (void)state;
    without_hard_links = true;
    assert_small_compiles(true, NULL);
    assert_int_equal(count_matches(CACHE "/*", NULL), 1);
}

static void arm_compiles_for_its_cpu_unless_told_another(void **state) {
    (void)state;
    use_compiler("for word; do case $word in -m*) printf '<%s>' $word; esac; done; echo .");
    posed_machine = "x86_64";
    assert_small_compiles(true, "failed: .;");
    posed_machine = "aarch64";
    assert_small_compiles(true, "failed: <-mcpu=native>.;");
    setenv("SHTC_CC", "./compiler -mcpu=a64fx", 1);
    assert_small_compiles(true, "failed: <-mcpu=a64fx>.;");
}

#define IN_SCRATCH(test) cmocka_unit_test_setup_teardown(test, enter_scratch, leave_scratch)

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(each_source_and_vector_width_has_its_own_entry),
        IN_SCRATCH(each_compiler_has_its_own_entry),
        IN_SCRATCH(a_compiler_is_known_behind_a_launcher),
        IN_SCRATCH(a_filled_cache_needs_no_compiler),
        IN_SCRATCH(a_failing_compiler_is_reported),
        IN_SCRATCH(a_damaged_entry_is_rebuilt),
        IN_SCRATCH(concurrent_jobs_share_one_entry),
        IN_SCRATCH(a_rivals_entry_is_not_replaced),
        IN_SCRATCH(an_entry_for_other_nodes_keeps_a_name),
        IN_SCRATCH(hard_links_are_not_needed),
        IN_SCRATCH(arm_compiles_for_its_cpu_unless_told_another),
        IN_SCRATCH(the_cache_folder_follows_the_environment),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
