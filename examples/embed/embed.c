// Takes a UML state machine to DEVS, checks and simulates it; then runs rules with a black box.
// Usage: embed EXAMPLES, the folder that holds atm/ and embed/.
#include <stdio.h>
#include <string.h>

#include <relata.h>

static const char *folder;

static const char *example(const char *name) {
    static char path[4096];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

static bool print_event(void *data, double time, const char *port, const char *event,
                        const char *value) {
    (void)port;
    (void)value;
    fprintf(data, "%g %s\n", time, event);
    return true;
}

static RelataStatus run_cash_machine(Relata *relata) {
    RelataRules *rules = relata_load_rules(relata, "uml2devs");
    if (!rules)
        return RELATA_FAILED;
    RelataModel *models[] = {relata_load_model(relata, example("atm/atm.uml")), NULL};
    RelataStatus status = relata_transform(rules, models, 2, "devs");
    if (status == RELATA_DONE)
        status = relata_check(rules, models, 2, NULL);
    if (status == RELATA_DONE)
        status = relata_simulate(models[1], example("atm/atm.events"), 200, print_event, stdout);
    return status;
}

// query price(code : String) : Real;
static void look_up_price(void *data, RelataCall *call) {
    (void)data;
    const char *code = relata_argument_text(call, 0);
    if (code && strcmp(code, "tea") == 0)
        relata_return_number(call, 2.5);
    else if (code && strcmp(code, "cake") == 0)
        relata_return_number(call, 4);
    else
        relata_return_error(call, "the price list has no such article");
}

static RelataStatus print_bill(Relata *relata) {
    RelataRules *rules = relata_load_rules(relata, example("embed/billing.qvtr"));
    if (relata_register_black_box(rules, "price", 1, look_up_price, NULL) != RELATA_DONE)
        return RELATA_FAILED;
    RelataModel *models[] = {relata_load_model(relata, example("embed/order.yaml")), NULL};
    RelataStatus status = relata_transform(rules, models, 2, "bill");
    return status == RELATA_DONE ? relata_generate(models[1], example("embed/bill.mtl"), NULL)
                                 : status;
}

int main(int count, char **words) {
    folder = count > 1 ? words[1] : "..";
    Relata *relata = relata_new();
    RelataStatus status = run_cash_machine(relata);
    if (status == RELATA_DONE)
        status = print_bill(relata);
    fputs(relata_output(relata), stdout);
    fputs(relata_messages(relata), stderr);
    relata_free(relata);
    return (int)status;
}
