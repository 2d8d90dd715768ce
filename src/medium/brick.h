/* The phases in each half-cell of a brick of cells. The neighbourhoods of all offsets are made of
 * half-cells, which count from the domain's low corner, and go on beyond its ends: mirrored at a
 * wall, and wrapped on a periodic axis. Bricks lie alike on every partition. */
#ifndef SHTC_MEDIUM_BRICK_H
#define SHTC_MEDIUM_BRICK_H

#include "medium/mixture.h"

enum { SHTC_BRICK_LEVELS = 3, SHTC_BRICK_SIDE = 1 << SHTC_BRICK_LEVELS }; /* in half-cells */
enum { SHTC_BRICK_CELLS = SHTC_BRICK_SIDE / 2 };

typedef struct {
    shtc_phase phase;
    double share, centroid[3]; /* with 0 to 1 across its half-cell */
    double quantities[];
} shtc_part;

typedef struct {
    shtc_phase phase; /* 0 if it has several */
    int first, count; /* of its parts */
} shtc_half_cell;

typedef struct {
    shtc_box box;               /* of half-cells */
    shtc_phase phase;           /* 0 if it may have several */
    shtc_half_cell *half_cells; /* x fastest; NULL until it is filled */
    char *parts;
    size_t part_size;
    int part_count, capacity;
} shtc_brick;

/* The tools for making bricks. */
typedef struct {
    const shtc_quantities *quantities;
    shtc_tape_memory memory;
    shtc_tape tapes[SHTC_BRICK_LEVELS + 2];
    shtc_mixture parts;
    double *room;
    bool out_of_memory;
} shtc_mason;

/* Destroy it even after a failure. */
shtc_status shtc_mason_create(shtc_mason *mason, const shtc_quantities *quantities,
                              shtc_error *error);
void shtc_mason_destroy(shtc_mason *mason);

/* The one phase in a box of half-cells, or 0 if it may have several. */
shtc_phase shtc_mason_survey(shtc_mason *mason, const shtc_box *box);

/* Fills a brick that has its box. After a failure, the mason is out of memory. */
void shtc_brick_fill(shtc_brick *brick, shtc_mason *mason);
void shtc_brick_release(shtc_brick *brick);

static inline shtc_half_cell *shtc_brick_half_cell(const shtc_brick *brick, int i, int j, int k) {
    return &brick->half_cells[(k * SHTC_BRICK_SIDE + j) * SHTC_BRICK_SIDE + i];
}

static inline shtc_part *shtc_brick_part(const shtc_brick *brick, int index) {
    return (shtc_part *)(void *)(brick->parts + (size_t)index * brick->part_size);
}

#endif
