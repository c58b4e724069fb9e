// Sums up a run: time in each state, counts of events, and what never happened.
#ifndef RELATA_SIM_STATISTICS_H
#define RELATA_SIM_STATISTICS_H

#include "sim/trace.h"

typedef struct Statistics Statistics;

typedef enum {
    FIGURE_STATE,
    FIGURE_INPUT,
    FIGURE_OUTPUT,
    FIGURE_VARIABLE,
    FIGURE_TRANSITION,
} FigureKind;

// What is known of one state, event or observed variable, or a transition that was never taken.
typedef struct {
    FigureKind kind;
    const char *component; // "" at the top
    const char *name;
    const Object *element; // the state, literal, event, variable or transition
    const Object *owner;   // for a literal, its variable; otherwise the atomic model
    uint64_t count;        // of entries, arrivals, sendings or assignments
    uint64_t ignored;      // arrivals that fired nothing
    bool knows_ignored;
    double time;  // in a state
    double share; // of the whole run
    bool has_values;
    double mean; // of an event's values; of a variable, over time
    double least;
    double most;
} Figure;

typedef ARRAY(Figure) FigureList;

Statistics *statistics_new(const Network *network);
void statistics_free(Statistics *statistics);
// Needs an observer that wants details.
void statistics_record(Statistics *statistics, const Happening *happening);
// For a run that ended at `end`; call it once. The figures live as long as the statistics.
FigureList statistics_finish(Statistics *statistics, double end);

// "state", "input" and so on.
const char *figure_kind_name(FigureKind kind);
void figures_append(Buffer *text, const FigureList *figures, double end, TraceFormat format);

#endif
