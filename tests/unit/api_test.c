// The public API, through relata.h alone.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>
#include <ftw.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "include/relata.h"

#define DATA "tests/unit/api/"
#define ATM "examples/atm/atm"

enum { LONGEST_TEXT = 1024 };

typedef struct {
    Relata *relata;
    char folder[LONGEST_TEXT / 2];
    char path[LONGEST_TEXT];
} Fixture;

static int set_up(void **state) {
    Fixture *fixture = *state = calloc(1, sizeof(Fixture));
    if (!fixture)
        return -1;
    fixture->relata = relata_new();
    snprintf(fixture->folder, sizeof fixture->folder, "%s/relata-api-XXXXXX", P_tmpdir);
    return mkdtemp(fixture->folder) ? 0 : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

static int tear_down(void **state) {
    Fixture *fixture = *state;
    int result = nftw(fixture->folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    relata_free(fixture->relata);
    free(fixture);
    return result;
}

static const char *scratch(Fixture *fixture, const char *name) {
    snprintf(fixture->path, sizeof fixture->path, "%s/%s", fixture->folder, name);
    return fixture->path;
}

static const char *write_scratch(Fixture *fixture, const char *name, const char *text) {
    FILE *file = fopen(scratch(fixture, name), "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
    return fixture->path;
}

static void assert_file(const char *path, const char *expected) {
    char text[LONGEST_TEXT] = "";
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    assert_true(fread(text, 1, sizeof text - 1, file) > 0);
    fclose(file);
    assert_string_equal(text, expected);
}

static void assert_contains(const char *text, const char *part) {
    if (!strstr(text, part))
        fail_msg("'%s' is not in: %s", part, text);
}

static void assert_fails(Relata *relata, RelataStatus status, const char *message) {
    assert_int_equal(status, RELATA_FAILED);
    assert_contains(relata_messages(relata), message);
}

static void assert_boxes(Relata *relata, RelataModel *model, const char *expected) {
    assert_int_equal(relata_generate(model, DATA "list.mtl", NULL), RELATA_DONE);
    assert_string_equal(relata_output(relata), expected);
}

static bool note_event(void *trace, double time, const char *port, const char *event,
                       const char *value) {
    size_t length = strlen(trace);
    snprintf((char *)trace + length, LONGEST_TEXT - length, "%g %s%s%s%s%s\n", time,
             port ? port : "", port ? "." : "", event, value ? " " : "", value ? value : "");
    return true;
}

static bool note_first_event(void *trace, double time, const char *port, const char *event,
                             const char *value) {
    return !note_event(trace, time, port, event, value);
}

static void cash_machine_goes_through_every_step(void **state) {
    Fixture *fixture = *state;
    Relata *relata = fixture->relata;
    RelataRules *rules = relata_load_rules(relata, "uml2devs");
    RelataModel *models[] = {relata_load_model(relata, ATM ".uml"), NULL};
    assert_int_equal(relata_transform(rules, models, 2, NULL), RELATA_DONE);
    assert_int_equal(relata_save_model(models[1], scratch(fixture, "atm.devs")), RELATA_DONE);
    models[1] = relata_load_model(relata, fixture->path);
    assert_int_equal(relata_check(rules, models, 2, NULL), RELATA_DONE);
    for (size_t i = 0; i < 3; i++) {
        char trace[LONGEST_TEXT] = "";
        assert_int_equal(relata_simulate(models[i > 0], ATM ".events", 200, note_event, trace),
                         RELATA_DONE);
        assert_file(ATM ".trace", trace);
    }
    char trace[LONGEST_TEXT] = "";
    assert_int_equal(relata_simulate(models[1], ATM ".events", INFINITY, note_first_event, trace),
                     RELATA_DONE);
    assert_string_equal(trace, "1 Encender\n");
    assert_fails(relata, relata_simulate(models[1], NULL, NAN, NULL, NULL), "until time");
    assert_fails(relata, relata_simulate(models[1], "absent", 1, NULL, NULL), "absent");
}

static void listener_hears_ports_and_values(void **state) {
    Fixture *fixture = *state;
    RelataModel *model = relata_load_model(fixture->relata, DATA "clock.yaml");
    char trace[LONGEST_TEXT] = "";
    assert_int_equal(relata_simulate(model, NULL, 3, note_event, trace), RELATA_DONE);
    assert_string_equal(trace, "1.5 face.tick 0.5\n3 face.tick 0.5\n");
}

static void echo_text(void *data, RelataCall *call) {
    (void)data;
    relata_return_text(call, relata_argument_text(call, 0));
}

static void scale(void *factor, RelataCall *call) {
    relata_return_number(call, relata_argument_number(call, 0) * (factor ? *(double *)factor : 1));
}

// With black boxes that change nothing.
static RelataRules *load_copy(Relata *relata) {
    RelataRules *rules = relata_load_rules(relata, DATA "copy.qvtr");
    const char *names[] = {"text", "size", "whole", "real", "truth"};
    for (size_t i = 0; i < 5; i++)
        relata_register_black_box(rules, names[i], 1, i < 2 ? echo_text : scale, NULL);
    return rules;
}

static void black_boxes_pass_every_kind_of_value(void **state) {
    Relata *relata = ((Fixture *)*state)->relata;
    RelataRules *rules = load_copy(relata);
    double ten = 10;
    assert_int_equal(relata_register_black_box(rules, "real", 1, scale, &ten), RELATA_DONE);
    RelataModel *models[] = {relata_load_model(relata, DATA "two.yaml"), NULL};
    assert_int_equal(relata_transform(rules, models, 2, "to"), RELATA_DONE);
    assert_boxes(relata, models[1], "año 3 15.0 true large; 4 2.5 false small;");
    assert_fails(relata, relata_register_black_box(rules, "real", 1, scale, NULL), "have run");
    assert_fails(relata, relata_set(rules, "name", "x"), "have run");
}

static void check_finds_what_an_update_mends(void **state) {
    Relata *relata = ((Fixture *)*state)->relata;
    RelataRules *rules = load_copy(relata);
    assert_int_equal(relata_set(rules, "name", "first"), RELATA_DONE);
    assert_int_equal(relata_set(rules, "name", "crate"), RELATA_DONE);
    RelataModel *models[] = {relata_load_model(relata, DATA "two.yaml"),
                             relata_load_model(relata, DATA "two.yaml")};
    assert_int_equal(relata_check(rules, models, 2, "to"), RELATA_INCONSISTENT);
    assert_contains(relata_output(relata), "crate");
    assert_int_equal(relata_transform(rules, models, 2, NULL), RELATA_DONE);
    assert_string_equal(relata_output(relata), "");
    assert_int_equal(relata_check(rules, models, 2, NULL), RELATA_DONE);
    assert_boxes(relata, models[0], "año 3 1.5 true large; 4 0.25 false small;");
    assert_boxes(relata, models[1], "crate 3 1.5 true large;crate 4 0.25 false small;");
}

static void return_data(void *text, RelataCall *call) {
    relata_return_text(call, text);
}

static void give_up(void *message, RelataCall *call) {
    relata_return_error(call, message);
}

static void ask_too_far(void *data, RelataCall *call) {
    (void)data;
    relata_argument_text(call, 1);
}

static void call_back(void *relata, RelataCall *call) {
    (void)call;
    assert_null(relata_load_model(relata, DATA "two.yaml"));
}

static void faults_of_black_boxes_fail_the_run(void **state) {
    Relata *relata = ((Fixture *)*state)->relata;
    double half = 0.5;
    const struct {
        const char *name;
        RelataBlackBox *function;
        void *data;
        const char *message;
    } faults[] = {
        {"real", give_up, "no scales",
         "copy.qvtr:16:46: error: black box 'real' failed: no scales"},
        {"whole", scale, &half, "must return Integer, not the number 1.5"},
        {"truth", scale, &half, "must return Boolean, not the number 0.5"},
        {"size", return_data, "huge", "must return Size, not the text 'huge'"},
        {"real", return_data, "1.5", "must return Real, not the text '1.5'"},
        {"text", return_data, "a\xF1o", "not UTF-8"},
        {"text", scale, NULL, "asked for 's' as a number, but it is of type String"},
        {"real", echo_text, NULL, "asked for 'n' as text, but it is of type Real"},
        {"text", ask_too_far, NULL, "at index 1, but has 1"},
        {"text", call_back, relata, "called the Relata that runs it"},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        RelataRules *rules = load_copy(relata);
        relata_register_black_box(rules, faults[i].name, 1, faults[i].function, faults[i].data);
        RelataModel *models[] = {relata_load_model(relata, DATA "two.yaml"), NULL};
        assert_fails(relata, relata_transform(rules, models, 2, NULL), faults[i].message);
        assert_null(models[1]);
        models[1] = relata_load_model(relata, DATA "two.yaml");
        assert_fails(relata, relata_check(rules, models, 2, NULL), faults[i].message);
    }
}

static void half_changed_model_is_not_saved(void **state) {
    Fixture *fixture = *state;
    Relata *relata = fixture->relata;
    RelataRules *rules = relata_load_rules(
        relata, write_scratch(fixture, "clash.qvtr",
                              "transformation clash(a : boxes, b : boxes) { key Box { name };\n"
                              "top relation R { checkonly domain a x : Box {};\n"
                              "enforce domain b y : Box { name = 'one', count = x.count }; } }"));
    RelataModel *models[] = {relata_load_model(relata, DATA "two.yaml"),
                             relata_load_model(relata, DATA "two.yaml")};
    assert_fails(relata, relata_transform(rules, models, 2, NULL), "count");
    assert_fails(relata, relata_save_model(models[1], scratch(fixture, "b.xmi")), "in part");
    assert_int_equal(relata_save_model(models[0], scratch(fixture, "a.xmi")), RELATA_DONE);
}

static void template_writes_files(void **state) {
    Fixture *fixture = *state;
    Relata *relata = fixture->relata;
    RelataModel *model = relata_load_model(relata, DATA "two.yaml");
    assert_fails(relata, relata_generate(model, DATA "files.mtl", NULL), "no folder");
    assert_int_equal(relata_generate(model, DATA "files.mtl", fixture->folder), RELATA_DONE);
    assert_file(scratch(fixture, "3.txt"), "large");
}

static void metamodel_is_loaded_for_a_model_that_names_none(void **state) {
    Fixture *fixture = *state;
    const char *path = write_scratch(fixture, "bare.yaml", "Box: {name: x, size: large}\n");
    assert_null(relata_load_model(fixture->relata, path));
    assert_int_equal(relata_load_metamodel(fixture->relata, DATA "boxes.yaml"), RELATA_DONE);
    assert_non_null(relata_load_model(fixture->relata, path));
    assert_string_equal(relata_messages(fixture->relata), "");
}

static void chain_keeps_the_message_of_its_failure(void **state) {
    Relata *relata = ((Fixture *)*state)->relata;
    RelataRules *rules = load_copy(relata);
    for (int round = 0; round < 2; round++) {
        RelataModel *models[] = {relata_load_model(relata, "absent.xmi"), NULL};
        assert_fails(relata, relata_transform(rules, models, 2, NULL), "absent.xmi");
        assert_fails(relata, relata_check(NULL, models, 2, NULL), "absent.xmi");
        assert_fails(relata, relata_save_model(models[1], "never.xmi"), "absent.xmi");
    }
    assert_null(relata_load_rules(relata, "uml2dves"));
    assert_contains(relata_messages(relata), "did you mean 'uml2devs'?");
    assert_null(relata_load_rules(NULL, "uml2devs"));
}

static void misuse_is_explained(void **state) {
    Relata *relata = ((Fixture *)*state)->relata;
    RelataRules *rules = load_copy(relata);
    RelataModel *model = relata_load_model(relata, DATA "two.yaml");
    assert_fails(relata, relata_check(rules, (RelataModel *[]){model, NULL}, 2, NULL),
                 "model 'to' is NULL");
    assert_fails(relata, relata_register_black_box(rules, "txet", 1, scale, NULL),
                 "did you mean 'text'?");
    assert_fails(relata, relata_register_black_box(rules, "text", 2, scale, NULL), "2 parameters");
    assert_fails(relata, relata_register_black_box(rules, "text", 1, NULL, NULL), "is NULL");
    assert_fails(relata, relata_save_model(model, NULL), "no path");
    assert_fails(relata, relata_transform(rules, &model, 1, NULL), "needs 2 models, not 1");
    assert_fails(relata, relata_transform(rules, &model, 1, "up"), "its models are: from, to");
    RelataModel *models[] = {relata_load_model(relata, ATM ".uml"), NULL};
    assert_fails(relata, relata_transform(rules, models, 2, NULL), "must follow the metamodel");
    Relata *other = relata_new();
    models[0] = relata_load_model(other, DATA "two.yaml");
    assert_fails(relata, relata_transform(rules, models, 2, NULL), "another Relata");
    relata_free(other);
}

static void *copy_in_thread(void *relata) {
    RelataRules *rules = load_copy(relata);
    RelataModel *models[] = {relata_load_model(relata, DATA "two.yaml"), NULL};
    relata_transform(rules, models, 2, NULL);
    return models[1];
}

static void threads_run_side_by_side_on_their_own_stacks(void **state) {
    Relata *engines[] = {((Fixture *)*state)->relata, relata_new()};
    pthread_t threads[2];
    for (size_t i = 0; i < 2; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, copy_in_thread, engines[i]), 0);
    for (size_t i = 0; i < 2; i++) {
        void *model = NULL;
        pthread_join(threads[i], &model);
        assert_boxes(engines[i], model, "año 3 1.5 true large; 4 0.25 false small;");
    }
    relata_free(engines[1]);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(cash_machine_goes_through_every_step),
        TEST(listener_hears_ports_and_values),
        TEST(black_boxes_pass_every_kind_of_value),
        TEST(check_finds_what_an_update_mends),
        TEST(faults_of_black_boxes_fail_the_run),
        TEST(half_changed_model_is_not_saved),
        TEST(template_writes_files),
        TEST(metamodel_is_loaded_for_a_model_that_names_none),
        TEST(chain_keeps_the_message_of_its_failure),
        TEST(misuse_is_explained),
        TEST(threads_run_side_by_side_on_their_own_stacks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
