// The containers and helpers of engine/base.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include <cmocka.h>
#include <math.h>

#include "base/context.h"
#include "base/number.h"
#include "base/pages.h"

static int set_up(void **state) {
    *state = memory_allocate(1, sizeof(Context));
    context_init(*state);
    return 0;
}

static int tear_down(void **state) {
    context_free(*state);
    free(*state);
    return 0;
}

static void arena_keeps_what_is_below_a_mark(void **state) {
    Arena *arena = &((Context *)*state)->arena;
    const char *kept = arena_format(arena, "%s %d", "kept", 1);
    ArenaMark mark = arena_mark(arena);
    void *first = arena_reserve(arena, 1);
    for (size_t size = 1; size < (size_t)20 << 20; size = size * 3 + 1) {
        char *bytes = arena_allocate(arena, size);
        assert_int_equal((uintptr_t)bytes % 8, 0);
        assert_int_equal(bytes[0] | bytes[size - 1], 0);
        memset(bytes, 'x', size);
    }
    arena_release(arena, mark);
    assert_string_equal(kept, "kept 1");
    assert_ptr_equal(arena_reserve(arena, 1), first);
}

static void arrays_grow_in_an_arena_and_on_the_heap(void **state) {
    Arena *arenas[] = {&((Context *)*state)->arena, NULL};
    for (size_t i = 0; i < COUNT_OF(arenas); i++) {
        ARRAY(size_t) numbers = {0};
        for (size_t number = 0; number < 5000; number++)
            ARRAY_PUSH(arenas[i], numbers, number);
        size_t expected = 0;
        FOR_EACH (number, numbers)
            assert_int_equal(*number, expected++);
        assert_int_equal(expected, 5000);
        if (!arenas[i])
            free(numbers.items);
    }
}

static void buffer_holds_text_of_any_length(void **state) {
    Buffer buffer = {0};
    assert_string_equal(buffer_text(&buffer), "");
    for (int width = 1; width <= 300; width++)
        buffer_format(&buffer, "%*d", width, 7);
    assert_int_equal(buffer.length, 300 * 301 / 2);
    const char *text = buffer_finish(&buffer, &((Context *)*state)->arena);
    assert_int_equal(strlen(text), 300 * 301 / 2);
    assert_memory_equal(text, "7 7  7", 6);
}

static void table_finds_each_key(void **state) {
    static const char keys[3000];
    Table tables[] = {{.arena = &((Context *)*state)->arena}, {0}};
    for (Table *table = tables; table < tables + COUNT_OF(tables); table++) {
        assert_null(table_get(table, keys));
        for (size_t i = 0; i < sizeof keys; i += 2)
            table_put(table, keys + i, keys + i + 1);
        table_put(table, keys, keys + 1);
        assert_int_equal(table->count, sizeof keys / 2);
        for (size_t i = 0; i < sizeof keys; i++)
            assert_ptr_equal(table_get(table, keys + i), i % 2 ? NULL : keys + i + 1);
        table_free(table);
    }
}

static void an_array_keeps_its_items_as_it_moves_to_huge_pages(void **state) {
    (void)state;
    ARRAY(uint32_t) numbers = {0};
    for (uint32_t i = 0; i < HUGE_PAGE + 1; i++)
        ARRAY_PUSH(NULL, numbers, i);
    size_t kept = 0;
    while (kept < numbers.count && numbers.items[kept] == kept)
        kept++;
    free(numbers.items);
    assert_int_equal(kept, HUGE_PAGE + 1);
}

static void equal_text_is_one_symbol(void **state) {
    Context *context = *state;
    const Symbol *first = symbol_of(context, "0");
    for (int i = 0; i < 5000; i++)
        symbol_of(context, arena_format(&context->arena, "%d", i));
    assert_int_equal(context->symbols.count, 5000);
    assert_ptr_equal(symbol_intern(context, "01", 1), first);
    assert_null(symbol_find(context, "5000", 4));
    assert_ptr_equal(symbol_composed(context, symbol_of(context, "n\xCC\x83")),
                     symbol_of(context, "ñ"));
}

// New symbols wait a while for their places, and the table grows meanwhile.
static void a_symbol_is_found_at_any_age(void **state) {
    Context *context = *state;
    enum { COUNT = 12000, OLDEST = 70 };
    const Symbol **symbols = ARENA_ARRAY(&context->arena, const Symbol *, COUNT);
    for (int i = 0; i < COUNT; i++) {
        const char *text = arena_format(&context->arena, "state%d", i);
        assert_null(symbol_find(context, text, strlen(text)));
        symbols[i] = symbol_of(context, text);
        for (int age = 0; age <= i && age < OLDEST; age++) {
            const Symbol *known = symbols[i - age];
            assert_ptr_equal(symbol_find(context, known->text, known->length), known);
        }
    }
    for (int i = 0; i < COUNT; i++)
        assert_ptr_equal(symbol_of(context, symbols[i]->text), symbols[i]);
}

static void reals_print_in_the_shortest_form(void **state) {
    static const struct {
        double number;
        const char *text;
    } cases[] = {{10, "10"},         {0.1, "0.1"},   {0.1 + 0.2, "0.30000000000000004"},
                 {1e21, "1e+21"},    {1e-7, "1e-7"}, {1e20, "100000000000000000000"},
                 {5e-324, "5e-324"}, {-2.5, "-2.5"}, {INFINITY, "Infinity"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Buffer buffer = {0};
        number_append_shortest(&buffer, cases[i].number);
        assert_string_equal(buffer_finish(&buffer, &((Context *)*state)->arena), cases[i].text);
    }
}

static void any_real_reads_back(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= 3000; seed++) {
        uint64_t bits = hash_combine(seed, 0);
        double number = 0;
        double again = 0;
        memcpy(&number, &bits, sizeof number);
        if (!isfinite(number))
            continue;
        Buffer buffer = {0};
        number_append_real(&buffer, number);
        assert_true(number_parse_real(buffer.bytes, buffer.length, &again));
        assert_true(again == number);
        buffer_free(&buffer);
    }
}

static void numbers_are_read_whole_or_not_at_all(void **state) {
    (void)state;
    static const char *const malformed[] = {"",   "-",   " 1",  "1 ",   "0x1",
                                            "1e", "1,5", "nan", "1e999"};
    int64_t integer = 0;
    double real = 0;
    for (size_t i = 0; i < COUNT_OF(malformed); i++) {
        assert_false(number_parse_integer(malformed[i], strlen(malformed[i]), &integer));
        assert_false(number_parse_real(malformed[i], strlen(malformed[i]), &real));
    }
    assert_false(number_parse_integer("9223372036854775808", 19, &integer));
    assert_true(number_parse_integer("-9223372036854775808", 20, &integer));
    assert_true(integer == INT64_MIN);
}

static void every_encoding_decodes_alike(void **state) {
#define BYTES(text)                                                                                \
    { text, sizeof text - 1 }
    static const struct {
        const char *bytes;
        size_t length;
    } files[] = {BYTES("ñ\nz"), BYTES("\xEF\xBB\xBFñ\r\nz"), BYTES("\xF1\rz"),
                 BYTES("\xFF\xFE\xF1\0\n\0z\0"), BYTES("\xFE\xFF\0\xF1\0\n\0z")};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const Source *source = source_decode(*state, "file", files[i].bytes, files[i].length);
        assert_string_equal(source->text, "ñ\nz");
        assert_int_equal(span_at(source, 2, 0).column, 2);
        assert_int_equal(span_at(source, 3, 0).line, 2);
    }
}

static void repeats_count_but_show_once(void **state) {
    Context *context = *state;
    report_error(context, (Span){0}, "first");
    ReportMark mark = report_mark(context);
    for (int round = 0; round < 2; round++) {
        report_error(context, (Span){0}, "second");
        report_error(context, (Span){0}, "second");
        report_note(context, (Span){0}, "of a repeat");
        assert_int_equal(context->error_count, 3);
        assert_int_equal(context->diagnostics.count, 2);
        report_rewind(context, mark);
    }
    assert_int_equal(context->error_count, 1);
}

static void only_near_names_are_suggested(void **state) {
    (void)state;
    Suggestion suggestion = {.wanted = "satte"};
    suggestion_offer(&suggestion, "region");
    assert_null(suggestion.best);
    suggestion_offer(&suggestion, "states");
    suggestion_offer(&suggestion, "State");
    assert_string_equal(suggestion.best, "State");
}

static void pages_keep_items_that_lie_far_apart(void **state) {
    Pages pages = {.arena = &((Context *)*state)->arena};
    char items[40];
    for (size_t n = COUNT_OF(items); n-- > 0;)
        assert_ptr_equal(pages_claim(&pages, n * n * n * 3, &items[n]), &items[n]);
    for (size_t n = 0; n < COUNT_OF(items); n++) {
        assert_ptr_equal(pages_claim(&pages, n * n * n * 3, items), &items[n]);
        assert_null(pages_get(&pages, n * n * n * 3 + 1));
    }
    assert_null(pages_get(&pages, UINT32_MAX));
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(arena_keeps_what_is_below_a_mark),
        TEST(arrays_grow_in_an_arena_and_on_the_heap),
        TEST(buffer_holds_text_of_any_length),
        TEST(table_finds_each_key),
        TEST(pages_keep_items_that_lie_far_apart),
        TEST(an_array_keeps_its_items_as_it_moves_to_huge_pages),
        TEST(equal_text_is_one_symbol),
        TEST(a_symbol_is_found_at_any_age),
        TEST(reals_print_in_the_shortest_form),
        TEST(any_real_reads_back),
        TEST(numbers_are_read_whole_or_not_at_all),
        TEST(every_encoding_decodes_alike),
        TEST(repeats_count_but_show_once),
        TEST(only_near_names_are_suggested),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
