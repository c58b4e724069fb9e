// Runs the tables in tests/unit/ocl/, and tests what the evaluator remembers.
//
// A line of a table is one of:
//   EXPRESSION => VALUE          as OCL writes it, "invalid: REASON", or "error: FIRST MESSAGE"
//   query NAME(...) : TYPE = EXPRESSION
//   dialect medini|template      which also forgets the queries
// Each expression is evaluated with the evaluator's memory and without it.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include <cmocka.h>

#include "io/load.h"
#include "ocl/library.h"
#include "ocl/print.h"

typedef struct {
    Workspace *workspace;
    Context *context;
    Model *model;
    Environment environment;
} Fixture;

typedef struct {
    Expression *expression; // NULL after a mistake
    Value *frame;
} Program;

static int set_up(void **state) {
    Fixture *fixture = *state = memory_allocate(1, sizeof(Fixture));
    Workspace *workspace = fixture->workspace = workspace_new();
    fixture->context = &workspace->context;
    fixture->model = model_load(workspace, "tests/cases/ocl/town.yaml");
    fixture->environment = (Environment){.workspace = workspace,
                                         .arena = &workspace->context.arena,
                                         .packages = workspace->packages};
    return fixture->model ? 0 : -1;
}

static int tear_down(void **state) {
    workspace_free(((Fixture *)*state)->workspace);
    free(*state);
    return 0;
}

static const Source *source_of(Fixture *fixture, const char *text) {
    return source_from_text(fixture->context, "<test>", text, strlen(text), (Span){0});
}

static void define(Fixture *fixture, const char *text) {
    Arena *arena = &fixture->context->arena;
    size_t errors = fixture->context->error_count;
    Parser parser;
    parser_start(&parser, fixture->context, arena, source_of(fixture, text));
    Function *function = ARENA_NEW(arena, Function);
    function->name = parser_expect_name(&parser, "a name");
    while (parser_accept(&parser, "(") || parser_accept(&parser, ",")) {
        Variable *parameter = ocl_parse_variable(&parser);
        ARRAY_PUSH(arena, function->parameters, parameter);
    }
    assert_true(parser_expect(&parser, ")") && parser_expect(&parser, ":"));
    const TypeSyntax *result = ocl_parse_type(&parser);
    assert_true(parser_expect(&parser, "="));
    function->body = ocl_parse_expression(&parser);
    function_declare(&fixture->environment, function, result);
    function_check_body(&fixture->environment, function);
    assert_int_equal(fixture->context->error_count, errors);
}

static Program compile(Fixture *fixture, const char *text) {
    Context *context = fixture->context;
    size_t errors = context->error_count;
    Object *root = fixture->model->objects.items[0];
    Scope scope = scope_root(&fixture->environment);
    Variable *self = ARENA_NEW(&context->arena, Variable);
    self->name = symbol_of(context, "self");
    self->type = type_of_classifier(fixture->workspace, root->class);
    scope_declare(&scope, self);
    scope.implicit = self;
    Expression *expression = ocl_parse_whole(context, &context->arena, source_of(fixture, text));
    if (expression)
        ocl_check(&scope, expression);
    Value *frame = ARENA_ARRAY(&context->arena, Value, (size_t)scope.frame_size);
    frame[self->slot] = value_object(root);
    return (Program){errors == context->error_count ? expression : NULL, frame};
}

static Evaluator evaluator_for(Fixture *fixture, bool may_remember) {
    Evaluator evaluator = {.workspace = fixture->workspace, .may_remember = may_remember};
    ARRAY_PUSH(NULL, evaluator.models, fixture->model);
    return evaluator;
}

static const char *outcome_of(Fixture *fixture, const char *text, bool may_remember) {
    Context *context = fixture->context;
    ReportMark mark = report_mark(context);
    Evaluator evaluator = evaluator_for(fixture, may_remember);
    Program program = compile(fixture, text);
    Value value = value_null();
    if (program.expression)
        value = ocl_evaluate(&evaluator, program.expression, program.frame);
    Buffer outcome = {0};
    if (context->diagnostics.count > mark.count)
        buffer_format(&outcome, "error: %s", context->diagnostics.items[mark.count].message);
    else if (value.kind == VALUE_INVALID)
        buffer_format(&outcome, "invalid: %s", value.invalid->reason);
    else
        value_append_literal(&outcome, fixture->workspace, value);
    evaluator_free(&evaluator);
    report_rewind(context, mark);
    return buffer_finish(&outcome, &context->arena);
}

static bool row_holds(Fixture *fixture, char *row) {
    char *arrow = strstr(row, " => ");
    if (!arrow)
        return false;
    *arrow = '\0';
    for (int may_remember = 0; may_remember < 2; may_remember++) {
        const char *outcome = outcome_of(fixture, row, may_remember);
        if (strcmp(outcome, arrow + 4) != 0) {
            print_error("%s\n  expected %s\n  but got  %s\n", row, arrow + 4, outcome);
            return false;
        }
    }
    return true;
}

static void run_table(Fixture *fixture, const char *path) {
    const Source *source = source_read(fixture->context, path, (Span){0});
    assert_non_null(source);
    char *rest = arena_text(&fixture->context->arena, source->text, source->length);
    size_t failures = 0;
    for (char *line = NULL; (line = strsep(&rest, "\n"));) {
        if (strncmp(line, "query ", 6) == 0) {
            define(fixture, line + 6);
        } else if (strncmp(line, "dialect ", 8) == 0) {
            fixture->environment.functions.count = 0;
            fixture->environment.counts_from_zero = strcmp(line + 8, "medini") == 0;
            fixture->environment.is_template = strcmp(line + 8, "template") == 0;
        } else if (*line && *line != '#') {
            failures += !row_holds(fixture, line);
        }
    }
    assert_int_equal(failures, 0);
}

static const Type *type_of_program(Program program) {
    assert_non_null(program.expression);
    return program.expression ? program.expression->type : type_basic(TYPE_ERROR);
}

static void values(void **state) {
    run_table(*state, "tests/unit/ocl/values.txt");
}

static void models(void **state) {
    run_table(*state, "tests/unit/ocl/models.txt");
}

static void dialects(void **state) {
    run_table(*state, "tests/unit/ocl/dialects.txt");
}

// clang-format off
static const char *const samples[] = {
    "null", "true", "0", "-1", "1", "2", "*", "-9223372036854775808", "9223372036854775807", "2.5",
    "Infinity", "''", "'añ b'", "'name'", "'2'", "'$1('", "Genre::novel", "self", "books->first()",
    "books->last().author", "books->last().name", "Book", "OclAny", "Set(Integer)", "Tuple{a = 1}",
    "Set{}", "Bag{1, 2.5, 1}", "Sequence{'b', null}", "OrderedSet{1..20}", "Sequence{Set{1}, Set{}}",
    "Set{*, 1}", "books", "let c : Collection(Integer) = OrderedSet{2, 1} in c",
    "let s : Sequence(Integer) = null in s",
};
// clang-format on

static const char *random_call(Fixture *fixture, const Builtin *builtin, const Type **types,
                               uint64_t *seed) {
    Buffer text = {0};
    size_t count = builtin_argument_count(builtin);
    for (size_t i = 0; i <= count; i++) {
        size_t pick = 0;
        do
            pick = (*seed = hash_combine(*seed, 1)) % COUNT_OF(samples);
        while (!operand_takes(builtin->operands[i], types[pick]));
        buffer_format(&text, "%s(%s)", i > 1 ? ", " : "", samples[pick]);
        if (i == 0)
            buffer_format(&text, "%s_'%s'(", types[pick]->kind == TYPE_COLLECTION ? "->" : ".",
                          builtin->name);
    }
    buffer_append_byte(&text, ')');
    return buffer_finish(&text, &fixture->context->arena);
}

static void results_have_their_declared_types(void **state) {
    Fixture *fixture = *state;
    enum { ROUNDS = 60 };
    fixture->environment.is_template = true;
    const Type *types[COUNT_OF(samples)];
    for (size_t i = 0; i < COUNT_OF(samples); i++)
        types[i] = type_of_program(compile(fixture, samples[i]));
    uint64_t seed = 1;
    LibraryCursor cursor = {.environment = &fixture->environment};
    for (const Builtin *builtin = NULL; (builtin = library_next(&cursor));) {
        size_t defined = 0;
        for (int round = 0; round < ROUNDS || (defined == 0 && round < 20 * ROUNDS); round++) {
            const char *text = random_call(fixture, builtin, types, &seed);
            Program program = compile(fixture, text);
            if (!program.expression)
                continue;
            Evaluator evaluator = evaluator_for(fixture, true);
            Value value = ocl_evaluate(&evaluator, program.expression, program.frame);
            defined += value.kind != VALUE_INVALID;
            if (value.kind != VALUE_INVALID && !value_conforms(value, program.expression->type))
                fail_msg("%s is no %s", text,
                         type_name(fixture->workspace, program.expression->type));
            evaluator_free(&evaluator);
        }
        if (defined == 0)
            fail_msg("'%s' never gave a value", builtin->name);
    }
}

static Object *new_object(Fixture *fixture, Model *model, const char *class) {
    const Package *package = fixture->workspace->packages.items[0];
    return object_new(model, package_classifier(package, symbol_of(fixture->context, class)));
}

static void add(Object *object, const char *feature, Value value) {
    object_add(object, class_feature(object->class, symbol_of(object->model->context, feature)),
               value);
}

static void add_books(Fixture *fixture, int count) {
    Object *shelf = new_object(fixture, fixture->model, "Shelf");
    add(fixture->model->objects.items[0], "shelves", value_object(shelf));
    for (int i = 0; i < count; i++) {
        Object *book = new_object(fixture, fixture->model, "Book");
        const char *name = arena_format(&fixture->context->arena, "book %d", i / 2);
        add(book, "name", value_string(symbol_of(fixture->context, name)));
        add(book, "tags", value_string(symbol_of(fixture->context, name)));
        add(book, "pages", value_integer(1000 + i));
        add(shelf, "items", value_object(book));
    }
}

// Counts steps, not seconds: a scan for each book would take BOOKS steps a book.
static void work_is_linear(void **state) {
    enum { BOOKS = 4000, STEPS_A_BOOK = 40 };
    static const char *const conditions[] = {
        "books->forAll(b | Book.allInstances()->select(x | x.name = b.name)->includes(b))",
        "books->forAll(b | books->one(pages = b.pages))",
        "books->forAll(b | shelves.items->one(oclIsKindOf(Book) and oclAsType(Book) = b))",
        "books->forAll(b | b.tags->forAll(t | books->exists(x | x.tags->includes(t))))",
        "books->forAll(a, b | a <> b implies a.pages <> b.pages)",
        "books->forAll(b | books->any(x | key(x) = key(b)) = b)",
        "books->forAll(b | books->at(books->indexOf(b)) = b)",
        "books->forAll(b | b.shelf.Library.shelves.items.name->count(b.name) <= 2)",
        "books->forAll(b | b.shelf.items->union(writers)->includes(b))",
        "books->forAll(b | all(b.shelf.Library)->includes(b))",
        "books->iterate(b; s : Set(Book) = Set{} | s->including(b)->union(Set{b}))->notEmpty()",
        "books->iterate(b; s : Sequence(Book) = Sequence{} | s->append(b))->notEmpty()",
    };
    Fixture *fixture = *state;
    add_books(fixture, BOOKS);
    define(fixture, "key(b : Book) : String = b.pages.toString()");
    define(fixture, "all(l : Library) : Set(Item) = l.shelves->closure(next).items->asSet()");
    for (size_t i = 0; i < COUNT_OF(conditions); i++) {
        Evaluator evaluator = evaluator_for(fixture, true);
        Program program = compile(fixture, conditions[i]);
        assert_non_null(program.expression);
        bool holds = value_is_true(ocl_evaluate(&evaluator, program.expression, program.frame));
        size_t steps = evaluator.work / BOOKS;
        evaluator_free(&evaluator);
        if (!holds || steps > STEPS_A_BOOK)
            fail_msg("%s: %s, in %zu steps a book", conditions[i], holds ? "true" : "not true",
                     steps);
    }
}

static void joining_keeps_no_prefixes(void **state) {
    Fixture *fixture = *state;
    // The first call of an operation interns the names of the whole library.
    assert_string_equal(outcome_of(fixture, "'ab'.size()", true), "2");
    size_t symbols = fixture->context->symbols.count;
    assert_string_equal(
        outcome_of(fixture, "Sequence{1..5000}->iterate(n; t = '' | t + 'ab').size()", true),
        "10000");
    assert_in_range(fixture->context->symbols.count - symbols, 1, 50);
}

static int64_t integer_of(Evaluator *evaluator, Program program) {
    Value value = ocl_evaluate(evaluator, program.expression, program.frame);
    assert_int_equal(value.kind, VALUE_INTEGER);
    return value.integer;
}

static void changes_are_seen(void **state) {
    Fixture *fixture = *state;
    add_books(fixture, 40);
    Model *target = model_new(fixture->workspace, NULL);
    Evaluator evaluator = evaluator_for(fixture, true);
    ARRAY_PUSH(NULL, evaluator.models, target);
    evaluator.changing = target;
    Program count = compile(fixture, "Book.allInstances()->select(pages >= 1000)->size()");
    assert_int_equal(integer_of(&evaluator, count), 40);

    new_object(fixture, target, "Writer");
    uint64_t work = evaluator.work;
    assert_int_equal(integer_of(&evaluator, count), 40);
    assert_in_range(evaluator.work - work, 0, 2);

    Object *book = new_object(fixture, target, "Book");
    assert_int_equal(integer_of(&evaluator, count), 40);
    add(book, "pages", value_integer(5000));
    assert_int_equal(integer_of(&evaluator, count), 41);

    evaluator.changing = NULL;
    assert_int_equal(integer_of(&evaluator, count), 41);
    add_books(fixture, 1);
    assert_int_equal(integer_of(&evaluator, count), 42);
    evaluator_free(&evaluator);
}

static Value count_calls(Evaluator *evaluator, const Function *function, const Value *arguments,
                         Span call) {
    (void)function, (void)arguments, (void)call;
    return value_integer(++*(int *)evaluator->host);
}

static void only_pure_natives_are_remembered(void **state) {
    Fixture *fixture = *state;
    Function tick = {.name = symbol_of(fixture->context, "tick"),
                     .result = type_basic(TYPE_INTEGER),
                     .native = count_calls};
    function_declare(&fixture->environment, &tick, NULL);
    int calls = 0;
    Evaluator evaluator = evaluator_for(fixture, true);
    evaluator.host = &calls;
    Program program = compile(fixture, "Sequence{1..20}->collect(tick())->last()");
    assert_int_equal(integer_of(&evaluator, program), 20);
    assert_int_equal(integer_of(&evaluator, program), 40);
    tick.is_pure = true;
    assert_int_equal(integer_of(&evaluator, program), 41);
    evaluator_free(&evaluator);
}

static void expressions_end_where_hosts_go_on(void **state) {
    static const char *const texts[][2] = {
        {"a ++ b", "++"}, {"a / b/] c", "/"}, {"x {", "{"}, {"a; b", ";"}, {"a := 1", ":="}};
    Fixture *fixture = *state;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Parser parser;
        parser_start(&parser, fixture->context, &fixture->context->arena,
                     source_of(fixture, texts[i][0]));
        assert_non_null(ocl_parse_expression(&parser));
        assert_true(parser_at(&parser, texts[i][1]));
    }
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(values),
        TEST(models),
        TEST(dialects),
        TEST(results_have_their_declared_types),
        TEST(work_is_linear),
        TEST(joining_keeps_no_prefixes),
        TEST(changes_are_seen),
        TEST(only_pure_natives_are_remembered),
        TEST(expressions_end_where_hosts_go_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
