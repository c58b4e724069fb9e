// The state of a run, shared by blocks, calls and services.
#ifndef RELATA_MTL_RENDER_H
#define RELATA_MTL_RENDER_H

#include "model/value_map.h"
#include "mtl/syntax.h"
#include "mtl/writer.h"
#include "ocl/evaluate.h"

// A run stops once evaluator.failed is set.
typedef struct {
    Evaluator evaluator; // its host is this
    Context *context;
    Rendering *rendering;
    Writer *writer;     // where text goes now
    Arena arena;        // for what lasts the whole run
    Table files;        // path, as a symbol -> RenderedFile
    Table results;      // query -> ValueMap from its arguments to its Value
    ValueMap name_sets; // the scopes of uniqueName
    ARRAY(ValueMap *) maps;
    size_t filed; // bytes, in the file blocks that have ended
} Renderer;

// One call of a template.
typedef struct {
    Renderer *renderer;
    const Routine *routine;
    Value *frame;
} Activation;

// Lasts the whole run. It grows on the heap, where its smaller versions can be given back.
ValueMap *renderer_new_map(Renderer *renderer);
// Always false.
bool renderer_stop(Renderer *renderer);
// An invalid is reported, stops the run and becomes null.
Value activation_evaluate(const Activation *activation, const Expression *expression);
void render_bindings(const Activation *activation, const Node *node);
void render_body(const Activation *activation, const Node *node);
void render_file(const Activation *activation, const Node *node);

// The function that `expression` calls, if that is a template; otherwise NULL.
const Function *called_template(const Expression *expression);
// Writes what the first candidate that fits gives, indented as the current line is.
void render_call(Renderer *renderer, const Function *function, const Value *arguments, Span call);
// False, with nothing written, if its guard does not hold.
bool render_template(Renderer *renderer, const Routine *routine, const Value *arguments);
// The native side of every template and query.
Value routine_call(Evaluator *evaluator, const Function *function, const Value *arguments,
                   Span call);

// The functions that every module may call.
extern const size_t service_count;
Function *service_function(Workspace *workspace, size_t index);

#endif
