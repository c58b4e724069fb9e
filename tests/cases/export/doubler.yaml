metamodel: devs
AtomicModel:
  name: doubler
  initialState: Idle
  variables: [{name: level, type: Real}]
  states: [Idle, {name: Busy, lifeTime: 0.5}]
  inputEvents: [{name: level, type: Real}]
  outputEvents: [{name: doubled, type: Real}]
  externalTransitions: [{source: Idle, inputEvent: level, target: Busy, effect: "level := value"}]
  internalTransitions: [{source: Busy, target: Idle}]
  outputFunctions: [{state: Busy, outputEvent: doubled, value: 2 * level}]
