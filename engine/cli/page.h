// The page that `report` writes: codegen/report/page.html, filled with the facts below as JSON.
#ifndef RELATA_CLI_PAGE_H
#define RELATA_CLI_PAGE_H

#include "cli/picture.h"
#include "qvtr/check.h"

typedef struct {
    Session *session;
    Painter painter; // numbers the elements: the source's first, and then the DEVS model's
    Model *source;   // NULL, as is the program, if the model was DEVS to begin with
    Program *program;
    Model *devs;
    const char *devs_path;
    const Object *running; // the model that was simulated, or NULL
    Check check;
    Buffer data; // members of one JSON object, each followed by a comma
} Page;

// page.c

// Each appends a JSON value and a comma, behind its name unless that is NULL. NULL text and a
// number that JSON cannot hold become null, and an object becomes its number.
void page_add_text(Page *page, const char *name, const char *text);
void page_add_number(Page *page, const char *name, double number);
void page_add_element(Page *page, const char *name, const Object *element);
// `bracket` is that of an array or an object.
void page_open(Page *page, const char *name, char bracket);
void page_close(Page *page, char bracket);

bool page_write(Page *page, const char *path);

// page_models.c

void page_add_elements(Page *page);
bool page_add_pictures(Page *page);
void page_add_findings(Page *page);
// The warnings so far.
void page_add_warnings(Page *page);

// page_ties.c

// Which matches of which relations tie source elements to DEVS elements.
void page_add_ties(Page *page);

// page_run.c

// Simulates the DEVS model, and adds the timeline and the statistics.
bool page_add_run(Page *page, double until);

#endif
