package: fsm

classes:
  abstract Named:
    name: String

  Machine extends Named:
    states: contains State[*]
    transitions: contains Transition[*]
    initial: State[1]
    derived size: Integer = states->size()
    invariant NamesDiffer: states->isUnique(name)

  State extends Named:
    timeout: Real = 30
    colour: Colour
    tags: String[*]
    machine: Machine opposite states

  Final extends State:

  Transition:
    event: String
    source: State[1]
    target: State[1]

enums:
  Colour: [red, amber, green]
