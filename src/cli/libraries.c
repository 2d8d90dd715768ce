#include "libraries.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char session_folder[PATH_MAX];

static void remove_session_folder(void) {
    (void)rmdir(session_folder);
}

/* Where Open MPI would put it. */
static const char *temporary_folder(void) {
    static const char *const variables[] = {"OMPI_MCA_orte_tmpdir_base", "TMPDIR", "TEMP", "TMP"};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        const char *folder = getenv(variables[i]);
        if (folder && *folder)
            return folder;
    }
    return "/tmp";
}

/* Without a daemon, Open MPI gives all lone processes of a user the same session folder, and the
 * first to end removes it under the others. A launcher brings a folder of its own. */
static void take_own_session_folder(void) {
    static const char variable[] = "OMPI_MCA_orte_top_session_dir";
    if (getenv(variable) || getenv("PMIX_RANK") || getenv("PMI_RANK"))
        return;
    snprintf(session_folder, sizeof session_folder, "%s/shtc-XXXXXX", temporary_folder());
    if (!mkdtemp(session_folder))
        return;
    setenv(variable, session_folder, 0);
    atexit(remove_session_folder);
}

void cli_libraries_configure(bool for_a_run) {
    /* A lone process needs no daemon, and a short command no search for a fast network. */
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    take_own_session_folder();
    if (!for_a_run)
        setenv("OMPI_MCA_pml", "ob1", 0);

    /* We use no shared file pointers. Of Open MPI's ways to keep them, two litter the output
     * folder, and `sm` holds a semaphore that a SIGKILL can leave taken. One must stay loadable. */
    setenv("OMPI_MCA_sharedfp", "^lockedfile,individual", 0);
    setenv("OMPI_MCA_sharedfp_sm_priority", "-1", 0);
    /* Within a node, a message above 4 KiB would cost a handshake and a system call. That is most
     * halos, and a fifth of an HTC step on a grid that stays in cache. */
    setenv("OMPI_MCA_btl_vader_eager_limit", "32768", 0);

    /* The ranks fill the cores already, and a threaded sum rounds differently. OpenBLAS has read
     * its environment by now, so it has to be told. */
    void (*set_threads)(int);
    *(void **)&set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
    if (set_threads && !getenv("OPENBLAS_NUM_THREADS"))
        set_threads(1);
}
