// The compilation of OCL from annotations, in the forms that Eclipse writes.
#include "ocl/annotation.h"

#include "ocl/checker.h"
#include "ocl/state.h"
#include "ocl/validate.h"

// What one element's annotations compile to.
typedef struct {
    const Function *function;
    InvariantList invariants;
    bool has_mistake;
} Compiled;

static bool is_ocl(const Annotation *annotation) {
    static const char *const sources[] = {"http://www.eclipse.org/emf/2002/Ecore/OCL",
                                          "http://www.eclipse.org/ocl/examples/OCL"};
    for (size_t i = 0; annotation->source && i < COUNT_OF(sources); i++)
        if (strncmp(annotation->source->text, sources[i], strlen(sources[i])) == 0)
            return annotation->key && annotation->value;
    return false;
}

static const Annotation *find_ocl(AnnotationList annotations, const char *key) {
    FOR_EACH (annotation, annotations)
        if (is_ocl(annotation) && symbol_is(annotation->key, key))
            return annotation;
    return NULL;
}

static const Annotation *derivation_of(const Feature *feature) {
    const Annotation *found = find_ocl(feature->annotations, "derivation");
    if (!found && feature->is_derived)
        found = find_ocl(feature->annotations, "derive");
    if (!found && feature->is_derived)
        found = find_ocl(feature->annotations, "initial");
    return found;
}

bool feature_has_derivation(const Feature *feature) {
    return feature->annotations.count > 0 && derivation_of(feature);
}

static Span place_of(const Object *definition) {
    return definition ? object_span(definition) : (Span){0};
}

static void add_parameter(Workspace *workspace, Function *function, const Symbol *name,
                          const Type *type) {
    Variable *parameter = ARENA_NEW(&workspace->context.arena, Variable);
    *parameter = (Variable){.name = name, .span = function->span, .type = type};
    ARRAY_PUSH(&workspace->context.arena, function->parameters, parameter);
}

static Function *new_method(Workspace *workspace, const Classifier *owner, const Symbol *name,
                            const Type *result, const Object *definition) {
    Function *function = ARENA_NEW(&workspace->context.arena, Function);
    *function = (Function){.name = name, .span = place_of(definition), .result = result};
    add_parameter(workspace, function, symbol_of(&workspace->context, "self"),
                  type_of_classifier(workspace, owner));
    return function;
}

static bool is_status_tuple(const Type *type) {
    FOR_EACH (part, type->parts)
        if (symbol_is(part->name, "status") && type_conforms(part->type, type_basic(TYPE_BOOLEAN)))
            return true;
    return false;
}

// OCLinEcore writes an invariant with a message as Tuple{message = ..., status = ...}.status.
static Expression *without_status(Expression *body) {
    bool is_wrapped = body && body->kind == EXPRESSION_NAME && body->source &&
                      body->source->kind == EXPRESSION_TUPLE &&
                      symbol_is(last_name(&body->name), "status");
    return is_wrapped ? body->source : body;
}

// Older tools write a body as the condition `result = ...`. Only a Boolean body could mean a
// feature.
static Expression *without_result(Scope *scope, Expression *body, const Type *result) {
    if (!body || !body->is_operator || !expression_is_operation(body, "="))
        return body;
    const Expression *left = body->source;
    bool is_wrapped = left->kind == EXPRESSION_NAME && !left->source &&
                      symbol_is(last_name(&left->name), "result") &&
                      (result->kind != TYPE_BOOLEAN || is_loose_name(scope, left));
    return is_wrapped ? body->arguments.items[0] : body;
}

// A function without a result type is an invariant.
static void compile(Workspace *workspace, Compiled *compiled, Function *function,
                    const Classifier *owner, const Annotation *annotation) {
    Context *context = &workspace->context;
    size_t errors = context->error_count;
    Environment environment = {
        .workspace = workspace, .arena = &context->arena, .packages = workspace->packages};
    Scope scope = scope_root(&environment);
    ARRAY_PUSH(environment.arena, scope.preferred, owner->package);
    FOR_EACH (parameter, function->parameters)
        scope_declare(&scope, *parameter);
    scope.implicit = function->parameters.items[0];

    const Source *source =
        source_from_text(context, "<annotation>", annotation->value->text,
                         annotation->value->length, place_of(annotation->definition));
    Expression *body = ocl_parse_whole(context, environment.arena, source);
    body = function->result ? without_result(&scope, body, function->result) : without_status(body);
    const char *what = arena_format(environment.arena, "'%s'", function->name->text);
    const Type *expected = function->result ? function->result : type_basic(TYPE_BOOLEAN);
    if (body && (function->result || !is_status_tuple(ocl_check_like(&scope, body, expected))))
        ocl_check_as(&scope, body, expected, what);
    function->frame_size = scope.frame_size;
    function->body = errors == context->error_count ? body : NULL;
    compiled->has_mistake |= !function->body;
}

// True if `*compiled` is new, and is yet to be filled.
static bool begin(Workspace *workspace, const void *element, Compiled **compiled) {
    void **known = table_place(&ocl_state(workspace)->compiled, element);
    bool is_new = !*known;
    if (is_new)
        *known = ARENA_NEW(&workspace->context.arena, Compiled);
    *compiled = *known;
    return is_new;
}

static const Compiled *compile_feature(Workspace *workspace, const Feature *feature) {
    Compiled *compiled = NULL;
    if (begin(workspace, feature, &compiled)) {
        Function *function =
            new_method(workspace, feature->owner, feature->name,
                       type_of_typing(workspace, &feature->type), feature->definition);
        compiled->function = function;
        compile(workspace, compiled, function, feature->owner, derivation_of(feature));
    }
    return compiled;
}

const Function *feature_derivation(Workspace *workspace, const Feature *feature) {
    return compile_feature(workspace, feature)->function;
}

static Function *method_for(Workspace *workspace, const Operation *operation) {
    const Type *result = operation->result.classifier
                             ? type_of_typing(workspace, &operation->result)
                             : type_basic(TYPE_ANY);
    Function *function =
        new_method(workspace, operation->owner, operation->name, result, operation->definition);
    FOR_EACH (parameter, operation->parameters)
        add_parameter(workspace, function, parameter->name,
                      type_of_typing(workspace, &parameter->type));
    return function;
}

const Function *operation_signature(Workspace *workspace, const Operation *operation) {
    void **known = table_place(&ocl_state(workspace)->signatures, operation);
    if (!*known) {
        Function *signature = method_for(workspace, operation);
        Table *body_by_class = ARENA_NEW(&workspace->context.arena, Table);
        body_by_class->arena = &workspace->context.arena;
        signature->operation = operation;
        signature->data = body_by_class;
        *known = signature;
    }
    return *known;
}

// EMF's other form of an invariant: a Boolean operation on (diagnostics, context).
static bool is_invariant(const Operation *operation) {
    const Classifier *first =
        operation->parameters.count == 2 ? operation->parameters.items[0].type.classifier : NULL;
    return first && symbol_is(first->name, "EDiagnosticChain");
}

// The operation must have a body.
static const Compiled *compile_operation(Workspace *workspace, const Operation *operation) {
    Compiled *compiled = NULL;
    if (begin(workspace, operation, &compiled)) {
        Function *function = method_for(workspace, operation);
        compiled->function = function;
        compile(workspace, compiled, function, operation->owner,
                find_ocl(operation->annotations, "body"));
    }
    return compiled;
}

static bool overrides(Workspace *workspace, const Operation *operation, const Function *signature) {
    if (operation->name != signature->name ||
        operation->parameters.count + 1 != signature->parameters.count)
        return false;
    const Function *own = operation_signature(workspace, operation);
    for (size_t i = 1; i < own->parameters.count; i++)
        if (own->parameters.items[i]->type != signature->parameters.items[i]->type)
            return false;
    return type_conforms(own->result, signature->result);
}

const Function *operation_body(Workspace *workspace, const Function *signature,
                               const Classifier *class) {
    const Function *body = table_get(signature->data, class);
    for (size_t i = class->ancestors.count; !body && i-- > 0;) {
        FOR_EACH (operation, class->ancestors.items[i]->own_operations) {
            if (!overrides(workspace, *operation, signature) ||
                !find_ocl((*operation)->annotations, "body"))
                continue;
            body = compile_operation(workspace, *operation)->function;
            table_put(signature->data, class, body);
        }
    }
    return body;
}

static void add_invariant(Workspace *workspace, Compiled *compiled, const Classifier *owner,
                          const Symbol *name, const Annotation *condition,
                          AnnotationList siblings) {
    Arena *arena = &workspace->context.arena;
    Function *function = new_method(workspace, owner, name, NULL, condition->definition);
    compile(workspace, compiled, function, owner, condition);
    Invariant invariant = {name, function, NULL};
    const Annotation *message =
        find_ocl(siblings, arena_format(arena, "%s$message", condition->key->text));
    if (message) {
        function = new_method(workspace, owner, message->key, type_basic(TYPE_STRING),
                              message->definition);
        compile(workspace, compiled, function, owner, message);
        invariant.message = function;
    }
    ARRAY_PUSH(arena, compiled->invariants, invariant);
}

static const Compiled *compile_classifier(Workspace *workspace, const Classifier *owner) {
    Compiled *compiled = NULL;
    if (!begin(workspace, owner, &compiled))
        return compiled;
    FOR_EACH (annotation, owner->annotations)
        if (is_ocl(annotation) && !strstr(annotation->key->text, "$message"))
            add_invariant(workspace, compiled, owner, annotation->key, annotation,
                          owner->annotations);
    FOR_EACH (operation, owner->own_operations) {
        const Annotation *body = find_ocl((*operation)->annotations, "body");
        if (body && is_invariant(*operation))
            add_invariant(workspace, compiled, owner, (*operation)->name, body,
                          (*operation)->annotations);
    }
    return compiled;
}

const InvariantList *classifier_invariants(Workspace *workspace, const Classifier *classifier) {
    return &compile_classifier(workspace, classifier)->invariants;
}

bool metamodel_check_ocl(Workspace *workspace, const Package *package) {
    bool has_mistake = false;
    FOR_EACH (classifier, package->classifiers) {
        has_mistake |= compile_classifier(workspace, *classifier)->has_mistake;
        FOR_EACH (feature, (*classifier)->own_features)
            if (feature_has_derivation(*feature))
                has_mistake |= compile_feature(workspace, *feature)->has_mistake;
        FOR_EACH (operation, (*classifier)->own_operations)
            if (find_ocl((*operation)->annotations, "body") && !is_invariant(*operation))
                has_mistake |= compile_operation(workspace, *operation)->has_mistake;
    }
    FOR_EACH (child, package->subpackages)
        has_mistake |= !metamodel_check_ocl(workspace, *child);
    return !has_mistake;
}
