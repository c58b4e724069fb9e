// Compiled expressions.
//
// Code is for a machine with one current value, the frame of the expression's scope, and some cells
// for values that must wait. A syntax tree is some ten times its size, and a large model's rules
// would not stay in the cache as trees. Instructions take the usual cases. For the rest, and for
// messages, each knows the expression that it came from.
#ifndef RELATA_OCL_CODE_H
#define RELATA_OCL_CODE_H

#include "ocl/check.h"

enum { CELL_COUNT = 28 };

// An opcode that ends in _OF_VARIABLE first makes the variable in `slot` the value.
typedef enum {
    OP_RETURN,
    OP_VARIABLE,
    OP_LITERAL,  // of the kind in `flag`
    OP_CONSTANT, // `expression`, which is remembered
    OP_NESTED,   // `expression`, by code of its own
    OP_OTHER,    // `expression`, which is of a rare form
    OP_STORE,    // into the variable in `slot`

    // These jump past their whole expression if the value settles it, or is of no use to it.
    OP_JUMP,
    OP_BRANCH, // goes on if true, and jumps if false; for anything else, by `far_jump`
    OP_AND,    // these three jump by `far_jump` if the value is no truth value
    OP_OR,
    OP_IMPLIES,
    OP_SAFE, // ?.
    OP_KEEP_OF_VARIABLE,
    OP_KEEP, // in `cell`; an invalid jumps by `far_jump`

    // These remember the `class` that they met last, and in `cell` the slot or the verdict for it.
    OP_REFERENCE_OF_VARIABLE,
    OP_REFERENCE,
    OP_ATTRIBUTE_OF_VARIABLE,
    OP_ATTRIBUTE, // of the kind in `flag`
    OP_LIST_OF_VARIABLE,
    OP_LIST, // likewise
    OP_IS_KIND_OF_VARIABLE,
    OP_IS_KIND, // null is of no class if `flag`
    OP_AS_TYPE_OF_VARIABLE,
    OP_AS_TYPE,

    // The tests give `flag` if their name holds, and otherwise its opposite.
    OP_IS_NULL_OF_VARIABLE,
    OP_IS_NULL,
    OP_IS_EMPTY,
    OP_IS_EQUAL,   // to `cell`
    OP_IS_LITERAL, // equal to the one whose kind is in `cell`
    OP_NOT,
    OP_SIZE,
    OP_UNARY,   // the library's operation in `expression`
    OP_SOURCE,  // of such an operation, into `cell`; `kinds` tells what is usual
    OP_BINARY,  // on `cell` and the value
    OP_ITERATE, // `expression` over the value

    // The arguments are in the cells from `cell` on, which become the callee's frame.
    OP_LIMIT, // the nesting of an argument
    OP_CALL,  // as `expression` says
    // For these the value is the last argument, and is yet to be kept.
    OP_ENTER_OF_VARIABLE,
    OP_ENTER, // a query of `flag` + 1 parameters whose code follows, as far as `far_jump`
    OP_LEAVE,
    OP_QUERY_1_OF_VARIABLE,
    OP_QUERY_1, // `function`, of so many parameters
    OP_QUERY_2_OF_VARIABLE,
    OP_QUERY_2,
    OP_QUERY_3_OF_VARIABLE,
    OP_QUERY_3,

    // A whole chain a + b + c is written in one go, so that only its result is interned. Two cells
    // hold where it starts, and the last string that was not empty.
    OP_TEXT_START,
    OP_TEXT_LITERAL,
    OP_TEXT_SIDE, // of `expression`, the left one if `flag`
    OP_TEXT_END,
} Opcode;

typedef struct {
    uint8_t opcode;
    uint8_t flag;
    uint16_t cell;
    union {
        int32_t slot;
        int32_t jump; // how many instructions to skip
    };
    union {
        int64_t bits;
        int32_t far_jump;
        unsigned kinds;
        const Classifier *class;
        const Expression *expression;
        const Function *function;
        const Symbol *text;
    };
} Instruction;

typedef struct Code {
    const Expression **origins; // by instruction
    const Expression *whole;
    Instruction instructions[];
} Code;

// Compiles a checked expression, and leaves the result in its `code`. By the first evaluation every
// query is checked, and most of a large program is never evaluated at all.
Code *compile(Workspace *workspace, const Expression *expression);

Value execute(Evaluator *evaluator, Code *code, Value *frame);

#endif
