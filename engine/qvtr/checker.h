// The state of a check in one direction, which its files share.
#ifndef RELATA_QVTR_CHECKER_H
#define RELATA_QVTR_CHECKER_H

#include "qvtr/check.h"
#include "qvtr/search.h"

typedef enum {
    QUESTION_APPLIES, // is there a source match?
    QUESTION_HOLDS,   // does every source match have a target?
    QUESTION_PAIRS,   // which targets do they have?
} Question;

// A source match without a target.
typedef struct {
    const Plan *plan;
    const Value *frame;
    const Object *cause;
    uint64_t identity;
} Miss;

typedef struct {
    const Value *roots;
    uint64_t identity; // of the source match: look-alike targets of one match share it
} Answer;

typedef enum { VERDICT_NEW, VERDICT_QUEUED, VERDICT_OPEN, VERDICT_DONE } VerdictState;

typedef struct {
    const Relation *relation;
    const Value *arguments;
    Question question;
    VerdictState state;
    bool was_assumed; // somebody took it for true before it was done
    bool is_refuted;  // and it was not, which later passes know
    bool matched;
    bool is_ambiguous;
    bool is_reported;
    ARRAY(Answer) answers;
    ARRAY(Miss) misses;
} Verdict;

typedef ARRAY(Verdict *) VerdictList;

typedef struct {
    Rows questions; // the arguments, then the Question
    VerdictList verdicts;
    Rows pairs; // of a relation that `where` calls and `when` asks about
} Dossier;

typedef struct {
    Run run;
    Check *check;
    Dossier *dossiers; // by relation
    VerdictList queue;
    VerdictList required; // the top relations, and what `when` would have made
    VerdictList failed;   // the calls that failed since this was last emptied
    bool notes_failures;
    bool forgives_look_alikes;
    bool is_stale;       // the pass took something for true that was not, or pairs were missing
    bool doubts_sources; // and so may have found matches that are none
    bool *is_witness;    // by serial in the target
    FindingList refusals;
    const Object *cause;
} Checker;

// A search for a target of one match.
typedef struct {
    Search search;
    Verdict *verdict;
    struct Examination *examination;
    uint64_t identity;
    bool is_ambiguous;
} Probe;

// check_evaluate.c

// Appends the findings of one direction to the check's.
bool check_direction(Check *check, int direction);
// Runs the prelude and the search for a target again, keeping the progress.
void checker_retry(const Search *at, Progress *progress);

// check_explain.c

void checker_explain(Checker *checker);

#endif
