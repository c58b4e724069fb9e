metamodel: devs

AtomicModel:
  name: clock
  initialState: waiting
  outputPorts: [face, bell]
  states: [{name: waiting, lifeTime: 1.5}]
  outputEvents: [{name: tick, type: Real}]
  outputFunctions: [{state: waiting, outputEvent: tick, port: face, value: "0.5"}]
  internalTransitions: [{source: waiting, target: waiting}]
