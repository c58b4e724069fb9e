// relata convert: saves a model in another format.
#include "cli/destination.h"
#include "import/import.h"
#include "io/save.h"

static Status run(Session *session) {
    if (!destination_suits_model(session))
        return STATUS_FAILED;
    Model *model = import_read(session->workspace, session->operands.items[0]);
    return model && model_save(model, session_option(session, "output")) ? STATUS_DONE
                                                                         : STATUS_FAILED;
}

static const Option options[] = {
    {"output", 'o', "FILE", "YAML for .yaml and .yml, otherwise XMI; without it, XMI is printed"},
    {0},
};

const Command command_convert = {
    .name = "convert",
    .rank = 23,
    .usage = "MODEL -o FILE",
    .summary = "write a model or a metamodel as XMI or as YAML",
    .description =
        "The name after -o chooses the format. MODEL may also be a UML tool's export, a\n"
        "PlantUML or Mermaid diagram, or a PNML net. Comments and layout are not kept.",
    .examples = "relata convert door.xmi -m fsm.ecore -o door.yaml\n"
                "relata convert fsm.yaml -o fsm.ecore",
    .options = options,
    .fewest_operands = 1,
    .most_operands = 1,
    .run = run,
};
