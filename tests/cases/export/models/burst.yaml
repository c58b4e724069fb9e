# More steps at one instant than PythonPDEVS allows by itself.
metamodel: devs
AtomicModel:
  name: burst
  initialState: Idle
  variables: [{name: steps, type: Integer}]
  states: [Idle, {name: Counting, lifeTime: 0}]
  inputEvents: [go]
  outputEvents: [{name: counted, type: Integer}]
  externalTransitions: [{source: Idle, inputEvent: go, target: Counting}]
  outputFunctions: [{state: Counting, outputEvent: counted, guard: steps = 1500, value: steps}]
  internalTransitions:
    - {source: Counting, target: Counting, guard: steps < 1500, effect: "steps := steps + 1"}
    - {source: Counting, target: Idle}
