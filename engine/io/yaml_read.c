// Reads models from YAML.
#include "io/loader.h"
#include "io/writers.h"

bool yaml_read(Document *document, const Input *input) {
    return report_error(document->model->context, (Span){.source = input->source},
                        "this is not XML");
}

bool yaml_write(Addresser *addresser, Output *output) {
    return report_error(addresser->model->context, (Span){0}, "cannot write '%s' as YAML",
                        output->path);
}
