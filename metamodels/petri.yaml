# Timed high-level Petri nets with method nets. docs/petri-nets.md gives the meaning.
package: petri
uri: urn:relata:petri:1
import: wiring

classes:
  System extends wiring.System:
    nets: contains Net[1..*]

  abstract Graph extends wiring.Named:
    places: contains Place[*]
    transitions: contains Transition[*]

  Net extends wiring.Component, Graph:
    # The places that are mapped to ports.
    inputs: contains Place[*]
    outputs: contains Place[*]
    methods: contains Method[*]
    # The least time before each firing.
    pace: Real
    choosesAtRandom: Boolean
    reportsFirings: Boolean
    # These three are here only to be refused with their reason.
    inherits: String
    synchronousPorts: contains Transition[*]
    negativePredicates: contains Transition[*]
    inputPorts(): wiring.Port[*] = inputs->asSequence()->union(methods->select(public)->asSequence())->asOrderedSet()
    outputPorts(): wiring.Port[*] = outputs->asSequence()->union(methods->select(public).places->select(name = 'return'))->asOrderedSet()

  # A place with a type holds values, and one without only counts its tokens.
  Place extends wiring.Port:
    # The first values, or how many tokens there are at first.
    tokens: String[*] nonunique
    portName(): String = if name = 'return' and eContainer(Method) <> null then eContainer(Method).name else name endif

  # Each call has places of its own, and ends when a token reaches the one called `return`.
  Method extends wiring.Port, Graph:
    parameters: contains Place[*]
    # Whether an event may call it.
    public: Boolean
    valueType(): |
      String = if parameters->isEmpty() then null
        elseif parameters->size() = 1 then parameters->first().type
        else 'Tuple(' + parameters->collect(p | '_\'' + p.name.replaceAll('[\'\\\\]', '\\\\$0') + '\' : ' + p.type)->join(', ') + ')' endif

  Transition extends wiring.Named:
    takes: contains Arc[*]
    reads: contains Arc[*]
    guard: String
    hold: String
    call: String
    action: String
    gives: contains Arc[*]

  # An arc with neither token nor weight may be just the name of its place.
  Arc:
    name: String
    place: Place
    token: String
    weight: Integer = 1
