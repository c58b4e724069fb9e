// Turns checked expressions into code.
#include <stdlib.h>

#include "ocl/code.h"
#include "ocl/iterate.h"
#include "ocl/library.h"
#include "ocl/recent.h"
#include "ocl/run.h"

// What lies deeper, or would run out of cells, gets code of its own. A call with a larger frame
// takes the general way.
enum { DEEPEST_LEVEL = 24, LARGEST_FRAME = 12 };

typedef struct {
    ARRAY(Instruction) instructions;
    ARRAY(const Expression *) origins;
    size_t level;
    size_t cells_in_use;
} Compiler;

static void compile_part(Compiler *compiler, const Expression *expression);

// Gives the instruction's position.
static size_t emit(Compiler *compiler, const Expression *origin, Instruction instruction) {
    ARRAY_PUSH(NULL, compiler->instructions, instruction);
    ARRAY_PUSH(NULL, compiler->origins, origin);
    return compiler->instructions.count - 1;
}

static void emit_about(Compiler *compiler, Opcode opcode, const Expression *expression) {
    emit(compiler, expression, (Instruction){.opcode = opcode, .expression = expression});
}

// They are given back when the part that took them is compiled.
static uint16_t take_cells(Compiler *compiler, size_t count) {
    size_t first = compiler->cells_in_use;
    compiler->cells_in_use += count;
    return (uint16_t)first;
}

// The jump from that position to what is emitted next.
static int32_t distance_from(const Compiler *compiler, size_t position) {
    return (int32_t)(compiler->instructions.count - position - 1);
}

static void land(Compiler *compiler, size_t position) {
    compiler->instructions.items[position].jump = distance_from(compiler, position);
}

static void land_far(Compiler *compiler, size_t position) {
    compiler->instructions.items[position].far_jump = distance_from(compiler, position);
}

// For an opcode that has a twin for a variable just before it.
static size_t emit_on(Compiler *compiler, const Expression *operand, const Expression *origin,
                      Instruction instruction) {
    if (operand->kind == EXPRESSION_VARIABLE) {
        instruction.opcode--;
        instruction.slot = operand->slot;
    } else {
        compile_part(compiler, operand);
    }
    return emit(compiler, origin, instruction);
}

static size_t emit_after(Compiler *compiler, const Expression *operand, const Expression *origin,
                         Instruction instruction) {
    compile_part(compiler, operand);
    return emit(compiler, origin, instruction);
}

// A string with accents may be spelled anew (see spelling.h), so code does not copy it.
static bool is_fixed_literal(const Expression *expression) {
    return expression->kind == EXPRESSION_LITERAL && !expression->is_accented;
}

static void compile_property(Compiler *compiler, const Expression *member) {
    const Feature *feature = member->feature;
    Opcode opcode = feature->type.is_many   ? OP_LIST
                    : feature->is_reference ? OP_REFERENCE
                                            : OP_ATTRIBUTE;
    uint8_t kind = feature->type.is_many ? (uint8_t)feature->type.collection
                                         : (uint8_t)feature->type.classifier->kind;
    emit_on(compiler, member->source, member, (Instruction){.opcode = opcode, .flag = kind});
}

static void compile_if(Compiler *compiler, const Expression *choice) {
    Expression *const *parts = choice->arguments.items;
    size_t branch = emit_after(compiler, parts[0], parts[0], (Instruction){.opcode = OP_BRANCH});
    size_t jump = emit_after(compiler, parts[1], choice, (Instruction){.opcode = OP_JUMP});
    land(compiler, branch);
    compile_part(compiler, parts[2]);
    land(compiler, jump);
    land_far(compiler, branch);
}

static void compile_let(Compiler *compiler, const Expression *let) {
    emit_after(compiler, let->arguments.items[0], let,
               (Instruction){.opcode = OP_STORE, .slot = let->variables.items[0]->slot});
    compile_part(compiler, let->arguments.items[1]);
}

static void compile_logic(Compiler *compiler, const Expression *call, Opcode opcode) {
    size_t test = emit_after(compiler, call->source, call, (Instruction){.opcode = opcode});
    compile_part(compiler, call->arguments.items[0]);
    land(compiler, test);
    land_far(compiler, test);
}

static void compile_equality(Compiler *compiler, const Expression *call, bool if_equal) {
    const Expression *right = call->arguments.items[0];
    if (right->kind == EXPRESSION_LITERAL && right->value.kind == VALUE_NULL) {
        emit_on(compiler, call->source, call,
                (Instruction){.opcode = OP_IS_NULL, .flag = if_equal});
        return;
    }
    if (is_fixed_literal(right) && right->value.kind != VALUE_INVALID) {
        emit_after(compiler, call->source, call,
                   (Instruction){.opcode = OP_IS_LITERAL,
                                 .flag = if_equal,
                                 .cell = (uint16_t)right->value.kind,
                                 .bits = right->value.bits});
        return;
    }
    uint16_t cell = take_cells(compiler, 1);
    size_t keep =
        emit_on(compiler, call->source, call, (Instruction){.opcode = OP_KEEP, .cell = cell});
    emit_after(compiler, right, call,
               (Instruction){.opcode = OP_IS_EQUAL, .flag = if_equal, .cell = cell});
    land_far(compiler, keep);
}

static bool continues_chain(const Expression *side) {
    return is_concatenation(side) && !side->is_constant;
}

static void compile_sides(Compiler *compiler, const Expression *chain, uint16_t cell);

static void compile_side(Compiler *compiler, const Expression *call, bool is_left, uint16_t cell) {
    const Expression *side = is_left ? call->source : call->arguments.items[0];
    if (continues_chain(side) && compiler->level < DEEPEST_LEVEL)
        compile_sides(compiler, side, cell);
    else if (is_fixed_literal(side) && side->value.kind == VALUE_STRING)
        emit(compiler, side,
             (Instruction){.opcode = OP_TEXT_LITERAL, .cell = cell, .text = side->value.string});
    else
        emit_after(compiler, side, side,
                   (Instruction){
                       .opcode = OP_TEXT_SIDE, .flag = is_left, .cell = cell, .expression = call});
}

// A long chain nests to the left, so that way is a loop.
static void compile_sides(Compiler *compiler, const Expression *chain, uint16_t cell) {
    ARRAY(const Expression *) links = {0};
    ARRAY_PUSH(NULL, links, chain);
    for (; continues_chain(chain->source); chain = chain->source)
        ARRAY_PUSH(NULL, links, chain->source);
    compiler->level++;
    compile_side(compiler, chain, true, cell);
    while (links.count > 0)
        compile_side(compiler, links.items[--links.count], false, cell);
    compiler->level--;
    free((void *)links.items);
}

static void compile_concatenation(Compiler *compiler, const Expression *call) {
    uint16_t cell = take_cells(compiler, 2);
    size_t first = compiler->instructions.count;
    size_t safe = call->is_safe
                      ? emit_after(compiler, call->source, call, (Instruction){.opcode = OP_SAFE})
                      : 0;
    emit(compiler, call, (Instruction){.opcode = OP_TEXT_START, .cell = cell});
    if (call->is_safe) {
        emit(compiler, call->source,
             (Instruction){.opcode = OP_TEXT_SIDE, .flag = true, .cell = cell, .expression = call});
        compile_side(compiler, call, false, cell);
    } else {
        compile_sides(compiler, call, cell);
    }
    emit(compiler, call, (Instruction){.opcode = OP_TEXT_END, .cell = cell, .expression = call});
    if (call->is_safe)
        land(compiler, safe);
    // The sides of a chain within a side have other cells.
    for (size_t i = first; i < compiler->instructions.count; i++)
        if (compiler->instructions.items[i].opcode == OP_TEXT_SIDE &&
            compiler->instructions.items[i].cell == cell)
            land(compiler, i);
}

static void compile_library_call(Compiler *compiler, const Expression *call) {
    if (call->arguments.count == 0) {
        emit_after(compiler, call->source, call,
                   (Instruction){.opcode = OP_UNARY, .expression = call});
    } else if (call->arguments.count == 1) {
        uint16_t cell = take_cells(compiler, 1);
        size_t source = emit_after(compiler, call->source, call,
                                   (Instruction){.opcode = OP_SOURCE,
                                                 .cell = cell,
                                                 .kinds = usual_kinds(call->builtin, 0)});
        emit_after(compiler, call->arguments.items[0], call,
                   (Instruction){.opcode = OP_BINARY, .cell = cell, .expression = call});
        land(compiler, source);
    } else {
        emit_about(compiler, OP_OTHER, call);
    }
}

static void compile_class_test(Compiler *compiler, const Expression *call, Opcode opcode) {
    Value named = call->arguments.items[0]->value;
    if (call->arguments.items[0]->kind == EXPRESSION_LITERAL && named.kind == VALUE_TYPE &&
        named.type->kind == TYPE_CLASS)
        emit_on(compiler, call->source, call,
                (Instruction){.opcode = opcode, .flag = !call->is_safe});
    else
        compile_library_call(compiler, call);
}

static void compile_operation(Compiler *compiler, const Expression *call) {
    unsigned form = call->builtin->traits & FORMS;
    switch (form) {
    case FORM_AND:
    case FORM_OR:
    case FORM_IMPLIES:
        compile_logic(compiler, call,
                      form == FORM_AND  ? OP_AND
                      : form == FORM_OR ? OP_OR
                                        : OP_IMPLIES);
        break;
    case FORM_EQUAL:
    case FORM_UNEQUAL:
        compile_equality(compiler, call, form == FORM_EQUAL);
        break;
    case FORM_CONCAT:
        compile_concatenation(compiler, call);
        break;
    case FORM_EMPTY:
    case FORM_NOT_EMPTY:
        emit_after(compiler, call->source, call,
                   (Instruction){.opcode = OP_IS_EMPTY, .flag = form == FORM_EMPTY});
        break;
    case FORM_NOT:
    case FORM_SIZE:
        emit_after(compiler, call->source, call,
                   (Instruction){.opcode = form == FORM_NOT ? OP_NOT : OP_SIZE});
        break;
    case FORM_KIND_OF:
    case FORM_AS_TYPE:
        compile_class_test(compiler, call, form == FORM_KIND_OF ? OP_IS_KIND : OP_AS_TYPE);
        break;
    default:
        compile_library_call(compiler, call);
    }
}

// Emits what comes before the argument's use, as emit_on does.
static size_t emit_on_argument(Compiler *compiler, const Expression *argument,
                               Instruction instruction) {
    if (!nesting_needs_limit(argument->type))
        return emit_on(compiler, argument, argument, instruction);
    emit_after(compiler, argument, argument,
               (Instruction){.opcode = OP_LIMIT, .expression = argument});
    return emit(compiler, argument, instruction);
}

// The instruction that takes the last argument and goes on to the callee, or else just keeps it.
static Instruction last_step_of(const Expression *call, uint16_t cell) {
    static const Opcode queries[RECENT_INPUTS] = {OP_QUERY_1, OP_QUERY_2, OP_QUERY_3};
    const Function *function = call->function;
    size_t last = call->arguments.count - 1;
    if (function->body && function->is_slight)
        return (Instruction){.opcode = OP_ENTER, .flag = (uint8_t)last, .cell = cell};
    if (last < RECENT_INPUTS && (function->body || function->is_slight))
        return (Instruction){.opcode = queries[last], .cell = cell, .function = function};
    return (Instruction){.opcode = OP_KEEP, .cell = (uint16_t)(cell + last)};
}

static void compile_call(Compiler *compiler, const Expression *call) {
    size_t count = call->arguments.count;
    if (count == 0 || call_frame_size(call) > LARGEST_FRAME || call->is_safe) {
        emit_about(compiler, OP_OTHER, call);
        return;
    }
    uint16_t cell = take_cells(compiler, call_frame_size(call));
    Instruction last = last_step_of(call, cell);
    size_t steps[LARGEST_FRAME];
    for (size_t i = 0; i < count; i++)
        steps[i] = emit_on_argument(
            compiler, call->arguments.items[i],
            i + 1 == count ? last : (Instruction){.opcode = OP_KEEP, .cell = (uint16_t)(cell + i)});
    if (last.opcode == OP_ENTER)
        emit_after(compiler, call->function->body, call, (Instruction){.opcode = OP_LEAVE});
    else if (last.opcode == OP_KEEP)
        emit(compiler, call, (Instruction){.opcode = OP_CALL, .cell = cell, .expression = call});
    else
        count--; // a query's instruction has nothing to jump over
    for (size_t i = 0; i < count; i++)
        land_far(compiler, steps[i]);
}

static void compile_form(Compiler *compiler, const Expression *expression) {
    if (expression->kind == EXPRESSION_VARIABLE)
        emit(compiler, expression, (Instruction){.opcode = OP_VARIABLE, .slot = expression->slot});
    else if (is_fixed_literal(expression))
        emit(compiler, expression,
             (Instruction){.opcode = OP_LITERAL,
                           .flag = (uint8_t)expression->value.kind,
                           .bits = expression->value.bits});
    else if (expression->kind == EXPRESSION_PROPERTY && !expression->is_derived)
        compile_property(compiler, expression);
    else if (expression->kind == EXPRESSION_OPERATION)
        compile_operation(compiler, expression);
    else if (expression->kind == EXPRESSION_FUNCTION)
        compile_call(compiler, expression);
    else if (expression->kind == EXPRESSION_ITERATOR)
        emit_after(compiler, expression->source, expression,
                   (Instruction){.opcode = OP_ITERATE, .expression = expression});
    else if (expression->kind == EXPRESSION_IF)
        compile_if(compiler, expression);
    else if (expression->kind == EXPRESSION_LET)
        compile_let(compiler, expression);
    else
        emit_about(compiler, OP_OTHER, expression);
}

static void compile_part(Compiler *compiler, const Expression *expression) {
    size_t cells_in_use = compiler->cells_in_use;
    compiler->level++;
    if (expression->is_constant)
        emit_about(compiler, OP_CONSTANT, expression);
    else if (expression->kind > EXPRESSION_VARIABLE &&
             (compiler->level > DEEPEST_LEVEL || cells_in_use + LARGEST_FRAME > CELL_COUNT))
        emit_about(compiler, OP_NESTED, expression);
    else
        compile_form(compiler, expression);
    compiler->level--;
    compiler->cells_in_use = cells_in_use;
}

// Whether `from` jumps with a value that makes `to` jump as well, and leaves that value as it is.
static bool jumps_on(const Instruction *from, const Instruction *to) {
    bool is_false = from->opcode == OP_AND;
    bool is_true = from->opcode == OP_OR || from->opcode == OP_IMPLIES;
    return to->opcode == OP_JUMP ||
           (is_false && (to->opcode == OP_AND || to->opcode == OP_BRANCH)) ||
           (is_true && to->opcode == OP_OR);
}

// A jump onto a jump goes all the way at once. Later ones come first, so one step is enough.
static void shorten_jumps(Instruction *instructions, size_t count) {
    for (size_t i = count; i-- > 0;) {
        Instruction *from = &instructions[i];
        if (from->opcode < OP_JUMP || from->opcode > OP_IMPLIES || from->opcode == OP_BRANCH)
            continue;
        const Instruction *to = from + 1 + from->jump;
        if (from->opcode == OP_JUMP && to->opcode == OP_RETURN)
            from->opcode = OP_RETURN;
        else if (jumps_on(from, to))
            from->jump += 1 + to->jump;
    }
}

Code *compile(Workspace *workspace, const Expression *expression) {
    Compiler compiler = {0};
    compile_form(&compiler, expression);
    emit(&compiler, expression, (Instruction){.opcode = OP_RETURN});
    size_t count = compiler.instructions.count;
    shorten_jumps(compiler.instructions.items, count);
    Code *code =
        arena_reserve(&workspace->context.arena, sizeof(Code) + count * sizeof(Instruction));
    code->whole = expression;
    code->origins = arena_copy(&workspace->context.arena, (const void *)compiler.origins.items,
                               count * sizeof(const Expression *));
    memcpy(code->instructions, compiler.instructions.items, count * sizeof(Instruction));
    free(compiler.instructions.items);
    free((void *)compiler.origins.items);
    return ((Expression *)expression)->code = code;
}
