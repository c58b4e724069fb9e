# The model whose effect expression_fuzz.c replaces.
metamodel: devs
AtomicModel:
  name: compute
  initialState: before
  enumerations: [{name: Phase, literals: [idle, busy]}]
  variables:
    - {name: n, initialValue: "3", observed: true}
    - {name: r, type: Real, initialValue: n, observed: true}
    - {name: b, type: Boolean, observed: true}
    - {name: s, type: String, observed: true}
    - {name: q, initialValue: "Sequence{3, 1, 2}", observed: true}
    - {name: jobs, type: "Sequence(Tuple(id : Integer, at : Real))", observed: true}
    - {name: phase, type: Phase, observed: true}
  states: [{name: before, lifeTime: 2}, {name: after, auxiliary: true}]
  internalTransitions:
    - {source: before, target: after, effect: "n := 1"}
