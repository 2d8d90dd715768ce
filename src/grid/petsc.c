#include "grid/petsc.h"

shtc_status shtc_petsc_status(PetscErrorCode code, shtc_status status, const char *what,
                              shtc_error *error) {
    if (code == 0)
        return SHTC_OK;
    const char *kind = NULL;
    char *detail = NULL;
    (void)PetscErrorMessage(code, &kind, (void *)&detail); /* const from PETSc 3.22 */
    const char *text = detail && detail[0] ? detail : kind;
    return shtc_fail(error, status, "%s: %s", what, text ? text : "PETSc failed");
}
