#ifndef SHTC_BASE_OBLIQUE_H
#define SHTC_BASE_OBLIQUE_H

/* A direction that lies in no plane that a formula is likely to hold. */
static const double SHTC_OBLIQUE[3] = {1, 0.6180339887498949, 0.3010299956639812};

#endif
