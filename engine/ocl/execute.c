// Runs code. Each instruction's usual case is here, and its helper takes all others.
#include "ocl/code.h"
#include "ocl/iterate.h"
#include "ocl/library.h"
#include "ocl/print.h"
#include "ocl/recent.h"
#include "ocl/remember.h"
#include "ocl/run.h"

static const Expression *origin_of(const Code *code, const Instruction *instruction) {
    return code->origins[instruction - code->instructions];
}

static ALWAYS_INLINE bool has_known_class(const Instruction *instruction, Value value) {
    return value.kind == VALUE_OBJECT && value.object->class == instruction->class;
}

static NEVER_INLINE Value read_slowly(Evaluator *evaluator, const Code *code,
                                      Instruction *instruction, Value source) {
    const Expression *member = origin_of(code, instruction);
    Value value = navigate_from(evaluator, member, source);
    if (!member->feature->type.is_many)
        evaluator->last_read = source.kind == VALUE_OBJECT ? source.object : NULL;
    if (source.kind == VALUE_OBJECT) {
        instruction->class = source.object->class;
        instruction->cell = (uint16_t)class_slot(source.object->class, member->feature);
    }
    return value;
}

static ALWAYS_INLINE int64_t read_slot(Evaluator *evaluator, const Instruction *instruction,
                                       const Object *object) {
    if (RARELY(object->model == evaluator->changing))
        evaluator->impurity++;
    return object->slots[instruction->cell];
}

static ALWAYS_INLINE Value read_reference(Evaluator *evaluator, const Code *code,
                                          Instruction *instruction, Value source) {
    if (RARELY(!has_known_class(instruction, source)))
        return read_slowly(evaluator, code, instruction, source);
    evaluator->last_read = source.object;
    return value_object((Value){.bits = read_slot(evaluator, instruction, source.object)}.object);
}

static ALWAYS_INLINE Value read_attribute(Evaluator *evaluator, const Code *code,
                                          Instruction *instruction, Value source) {
    if (RARELY(!has_known_class(instruction, source)))
        return read_slowly(evaluator, code, instruction, source);
    evaluator->last_read = source.object;
    Value value = {.kind = instruction->flag,
                   .bits = read_slot(evaluator, instruction, source.object)};
    return value.bits ? value
                      : object_get_at(source.object,
                                      source.object->class->features.items[instruction->cell],
                                      instruction->cell);
}

static ALWAYS_INLINE Value read_list(Evaluator *evaluator, const Code *code,
                                     Instruction *instruction, Value source) {
    if (RARELY(!has_known_class(instruction, source)))
        return read_slowly(evaluator, code, instruction, source);
    const Collection *list =
        (Value){.bits = read_slot(evaluator, instruction, source.object)}.collection;
    if (!list)
        return value_collection(&empty_collections[instruction->flag]);
    return RARELY(list->count >= LONG_COLLECTION)
               ? read_slowly(evaluator, code, instruction, source)
               : value_collection(list);
}

// For both oclIsKindOf and oclAsType.
static NEVER_INLINE Value test_class_slowly(Evaluator *evaluator, const Code *code,
                                            Instruction *instruction, Value source, Value *frame) {
    const Expression *call = origin_of(code, instruction);
    if (source.kind == VALUE_OBJECT) {
        instruction->class = source.object->class;
        instruction->cell =
            object_is_a(source.object, call->arguments.items[0]->value.type->classifier);
    }
    if (source.kind == VALUE_OBJECT && instruction->opcode <= OP_IS_KIND)
        return value_boolean(instruction->cell);
    return source.kind == VALUE_OBJECT && instruction->cell
               ? source
               : operate_on(evaluator, call, source, frame);
}

static ALWAYS_INLINE Value test_kind(Evaluator *evaluator, const Code *code,
                                     Instruction *instruction, Value source, Value *frame) {
    if (has_known_class(instruction, source))
        return value_boolean(instruction->cell);
    return source.kind == VALUE_NULL && instruction->flag
               ? value_boolean(false)
               : test_class_slowly(evaluator, code, instruction, source, frame);
}

static ALWAYS_INLINE Value compare(const Instruction *instruction, Value left, Value right) {
    return RARELY(right.kind == VALUE_INVALID)
               ? right
               : value_boolean(value_equals(left, right) == instruction->flag);
}

// `count` is a constant in each use, which unrolls the loops.
static ALWAYS_INLINE Value query(Evaluator *evaluator, const Function *function, Value *arguments,
                                 size_t count, Value last) {
    if (RARELY(last.kind == VALUE_INVALID))
        return last;
    arguments[count - 1] = last;
    RecentKey key;
    Recent *recent = recent_place(evaluator->recent, function, arguments, count, &key);
    if (!recent)
        return run_query(evaluator, function, arguments);
    if (recent_answers(evaluator->recent, recent, &key, count))
        return recent_answer(evaluator->recent, recent, &evaluator->scratch);
    uint64_t impurity = evaluator->impurity;
    Value answer = run_query(evaluator, function, arguments);
    if (evaluator->impurity == impurity && !evaluator->failed)
        recent_note(evaluator->recent, recent, &key, count, answer);
    return answer;
}

// `text` is the two cells of a chain.
static ALWAYS_INLINE void append_string(Evaluator *evaluator, Value *text, const Symbol *string) {
    buffer_append(&evaluator->text, string->text, string->length);
    text[1].string = string->length ? string : text[1].string;
}

static ALWAYS_INLINE bool text_has_room(const Evaluator *evaluator, const Value *text) {
    return evaluator->text.length - (size_t)text[0].integer <= LONGEST_STRING;
}

// Null if the chain goes on; otherwise its value.
static NEVER_INLINE Value append_slowly(Evaluator *evaluator, const Instruction *instruction,
                                        Value *text, Value value) {
    const Expression *call = instruction->expression;
    const Expression *side = instruction->flag ? call->source : call->arguments.items[0];
    if (!text_has_room(evaluator, text))
        return text_take(evaluator, (size_t)text[0].integer, call->span);
    if (value_is_undefined(value)) {
        evaluator->text.length = (size_t)text[0].integer;
        return unusable(evaluator, value, side, call->builtin->name, "a String");
    }
    if (value_is_star(value, side->type))
        buffer_append_byte(&evaluator->text, '*');
    else
        value_append_text(&evaluator->text, evaluator->workspace, value);
    return value_null();
}

static NEVER_INLINE Value end_text(Evaluator *evaluator, const Instruction *instruction,
                                   const Value *text) {
    size_t start = (size_t)text[0].integer;
    size_t length = evaluator->text.length - start;
    const Symbol *known = text[1].string; // the last part, which may be the whole
    if (!known || known->length != length) {
        known = evaluator->expected;
        if (!known || known->length != length ||
            memcmp(known->text, evaluator->text.bytes + start, length) != 0)
            return text_take(evaluator, start, instruction->expression->span);
    }
    evaluator->text.length = start;
    return value_string(known);
}

Value execute(Evaluator *evaluator, Code *code, Value *own_frame) {
    if (RARELY(stack_is_spent(evaluator)))
        return run_out_of_stack(evaluator, code->whole->span);
    Value cells[CELL_COUNT];
    Value *frame = own_frame;
    Value value = value_null();
    for (Instruction *at = code->instructions;; at++) {
        switch ((Opcode)at->opcode) {
        case OP_RETURN:
            return value;
        case OP_VARIABLE:
            value = frame[at->slot];
            continue;
        case OP_LITERAL:
            value = (Value){.kind = at->flag, .bits = at->bits};
            continue;
        case OP_CONSTANT:
            value = evaluate_constant(evaluator, at->expression, frame);
            continue;
        case OP_NESTED:
            value = evaluate(evaluator, at->expression, frame);
            continue;
        case OP_OTHER:
            value = evaluate_other(evaluator, at->expression, frame);
            continue;
        case OP_STORE:
            frame[at->slot] = value;
            continue;

        case OP_JUMP:
            at += at->jump;
            continue;
        case OP_BRANCH:
            if (RARELY(value.kind != VALUE_BOOLEAN)) {
                value = unusable(evaluator, value, origin_of(code, at), "if", "a Boolean");
                at += at->far_jump;
            } else if (!value.boolean) {
                at += at->jump;
            }
            continue;
        case OP_AND:
            if (RARELY(value.kind != VALUE_BOOLEAN))
                break;
            if (!value.boolean)
                at += at->jump;
            continue;
        case OP_IMPLIES:
            if (RARELY(value.kind != VALUE_BOOLEAN))
                break;
            value.boolean = !value.boolean;
            // fall through
        case OP_OR:
            if (RARELY(value.kind != VALUE_BOOLEAN))
                break;
            if (value.boolean)
                at += at->jump;
            continue;
        case OP_SAFE:
            if (value.kind == VALUE_NULL)
                at += at->jump;
            continue;
        case OP_KEEP_OF_VARIABLE:
            value = frame[at->slot];
            // fall through
        case OP_KEEP:
            cells[at->cell] = value;
            if (RARELY(value.kind == VALUE_INVALID))
                at += at->far_jump;
            continue;

        case OP_REFERENCE_OF_VARIABLE:
            value = frame[at->slot];
            // fall through
        case OP_REFERENCE:
            value = read_reference(evaluator, code, at, value);
            continue;
        case OP_ATTRIBUTE_OF_VARIABLE:
            value = frame[at->slot];
            // fall through
        case OP_ATTRIBUTE:
            value = read_attribute(evaluator, code, at, value);
            continue;
        case OP_LIST_OF_VARIABLE:
            value = frame[at->slot];
            // fall through
        case OP_LIST:
            value = read_list(evaluator, code, at, value);
            continue;
        case OP_IS_KIND_OF_VARIABLE:
            value = frame[at->slot];
            // fall through
        case OP_IS_KIND:
            value = test_kind(evaluator, code, at, value, frame);
            continue;
        case OP_AS_TYPE_OF_VARIABLE:
            value = frame[at->slot];
            // fall through
        case OP_AS_TYPE:
            if (RARELY(!has_known_class(at, value) || !at->cell))
                value = test_class_slowly(evaluator, code, at, value, frame);
            continue;

        case OP_IS_NULL_OF_VARIABLE:
            value = frame[at->slot];
            // fall through
        case OP_IS_NULL:
            value = RARELY(value.kind == VALUE_INVALID)
                        ? value
                        : value_boolean((value.kind == VALUE_NULL) == at->flag);
            continue;
        case OP_IS_EMPTY:
            value = RARELY(value.kind != VALUE_COLLECTION)
                        ? operate_on(evaluator, origin_of(code, at), value, frame)
                        : value_boolean((value.collection->count == 0) == at->flag);
            continue;
        case OP_IS_EQUAL:
            value = compare(at, cells[at->cell], value);
            continue;
        case OP_IS_LITERAL:
            value = compare(at, (Value){.kind = at->cell, .bits = at->bits}, value);
            continue;
        case OP_NOT:
            value.boolean ^= value.kind == VALUE_BOOLEAN;
            continue;
        case OP_SIZE:
            value = RARELY(value.kind != VALUE_COLLECTION)
                        ? operate_on(evaluator, origin_of(code, at), value, frame)
                        : value_integer((int64_t)value.collection->count);
            continue;
        case OP_UNARY:
            value = operate_on_one(evaluator, at->expression, value);
            continue;
        case OP_SOURCE:
            cells[at->cell] = value;
            if (RARELY(!operand_is_usual(at->kinds, value))) {
                value = operate_on(evaluator, origin_of(code, at), value, frame);
                at += at->jump;
            }
            continue;
        case OP_BINARY:
            value = operate_on_two(evaluator, at->expression, cells[at->cell], value);
            continue;
        case OP_ITERATE:
            value = iterate_over(evaluator, at->expression, value, frame);
            continue;

        case OP_LIMIT:
            value = limit_nesting(evaluator, value, at->expression->type, &at->expression->span);
            continue;
        case OP_ENTER_OF_VARIABLE:
            value = frame[at->slot];
            // fall through
        case OP_ENTER:
            cells[at->cell + at->flag] = value;
            if (RARELY(value.kind == VALUE_INVALID))
                at += at->far_jump;
            else
                frame = &cells[at->cell];
            continue;
        case OP_LEAVE:
            frame = own_frame; // a slight query calls no other
            continue;
        case OP_QUERY_1_OF_VARIABLE:
            value = frame[at->slot];
            // fall through
        case OP_QUERY_1:
            value = query(evaluator, at->function, &cells[at->cell], 1, value);
            continue;
        case OP_QUERY_2_OF_VARIABLE:
            value = frame[at->slot];
            // fall through
        case OP_QUERY_2:
            value = query(evaluator, at->function, &cells[at->cell], 2, value);
            continue;
        case OP_QUERY_3_OF_VARIABLE:
            value = frame[at->slot];
            // fall through
        case OP_QUERY_3:
            value = query(evaluator, at->function, &cells[at->cell], 3, value);
            continue;
        case OP_CALL:
            value = call_with_frame(evaluator, at->expression, &cells[at->cell]);
            continue;

        case OP_TEXT_START:
            cells[at->cell].integer = (int64_t)evaluator->text.length;
            cells[at->cell + 1].string = NULL;
            continue;
        case OP_TEXT_LITERAL:
            append_string(evaluator, &cells[at->cell], at->text);
            continue;
        case OP_TEXT_SIDE:
            if (value.kind == VALUE_STRING && text_has_room(evaluator, &cells[at->cell]))
                append_string(evaluator, &cells[at->cell], value.string);
            else if ((value = append_slowly(evaluator, at, &cells[at->cell], value)).kind !=
                     VALUE_NULL)
                at += at->jump;
            continue;
        case OP_TEXT_END:
            value = end_text(evaluator, at, &cells[at->cell]);
            continue;
        default:
            __builtin_unreachable();
        }
        // Only a side of `and`, `or` or `implies` that is no truth value comes here.
        value = logic_of_undefined(evaluator, origin_of(code, at), value, frame);
        at += at->far_jump;
    }
}
