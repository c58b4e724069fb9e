metamodel: devs
CoupledModel:
  name: plant
  inputPorts: [orders, spare]
  outputPorts: [goods]
  components:
    - AtomicModel:
        name: buffer
        initialState: empty
        variables: [{name: waiting, type: Integer, observed: true}]
        states: [empty, {name: full, computedLifeTime: waiting * 2}]
        inputPorts: [jobs, done]
        outputPorts: [next]
        inputEvents: [job, unused]
        outputEvents: [{name: press, type: Integer}]
        externalTransitions:
          - {source: empty, port: jobs, inputEvent: job, guard: waiting < 3, effect: "waiting := waiting + 1", target: full}
        internalTransitions: [{source: full, target: empty}]
        outputFunctions: [{state: full, outputEvent: press, value: waiting}]
    - CoupledModel:
        name: cell
        components: [{IncludedModel: {name: lamp, file: lamp.puml}}]
        couplings: [{source: cell, target: lamp}, {source: lamp, target: cell}]
  couplings:
    - {source: orders, target: jobs}
    - {source: next, target: cell}
    - {source: cell, target: done}
    - {source: cell, target: goods}
