# Tuples on events, ports, settings two levels down, and components listed against the flow.
metamodel: devs
CoupledModel:
  name: line
  outputPorts: [done, "state of the cell"]
  components:
    - AtomicModel:
        name: sink
        initialState: Idle
        variables:
          - {name: last, type: "Tuple(id : Integer, _'born at' : Real)"}
        states: [Idle, {name: Telling, lifeTime: 0}]
        inputEvents: [{name: job, type: "Tuple(id : Integer, _'born at' : Real)"}]
        outputEvents: [{name: left, type: "Sequence(Tuple(id : Integer, _'born at' : Real))"}]
        externalTransitions: [{source: Idle, inputEvent: job, target: Telling, effect: "last := value"}]
        outputFunctions: [{state: Telling, outputEvent: left, value: "Sequence{last}"}]
        internalTransitions: [{source: Telling, target: Idle}]
    - CoupledModel:
        name: cell
        outputPorts: [jobs, news]
        components:
          - AtomicModel:
              name: generator
              initialState: Idle
              changeEvent: changed
              outputPorts: [jobs, news]
              enumerations: [{name: Mode, literals: [slow, fast]}]
              variables:
                - {name: mode, type: Mode}
                - {name: queue, type: "Sequence(Tuple(id : Integer, _'born at' : Real))"}
              states:
                - Idle
                - {name: Busy, computedLifeTime: "if mode = Mode::fast then 0.5 else 3 endif"}
                - {name: Telling, lifeTime: 0}
              inputEvents: [changed, {name: job, type: "Tuple(id : Integer, _'born at' : Real)"}]
              outputEvents: [switched, {name: job, type: "Tuple(id : Integer, _'born at' : Real)"}]
              externalTransitions:
                - {source: Idle, inputEvent: job, target: Busy, effect: "queue := Sequence{value}"}
                - {source: Busy, inputEvent: job, target: Busy, keepsTimer: true, effect: "queue := queue->append(value)"}
                - {source: Busy, inputEvent: changed, target: Telling}
              outputFunctions:
                - {state: Busy, outputEvent: job, port: jobs, value: queue->first()}
                - {state: Telling, outputEvent: switched, port: news}
              internalTransitions:
                - {source: Busy, target: Idle, guard: queue->size() = 1}
                - {source: Busy, target: Busy, effect: "queue := queue->subSequence(2, queue->size())"}
                - {source: Telling, target: Busy}
        couplings:
          - {source: cell, target: generator}
          - {source: generator.jobs, target: jobs}
          - {source: generator.news, target: news}
    - AtomicModel:
        name: Generator
        initialState: Making
        variables: [{name: made, initialValue: "0", parameter: true}]
        states: [{name: Making, lifeTime: 2}, Done]
        outputEvents: [{name: job, type: "Tuple(id : Integer, _'born at' : Real)"}]
        outputFunctions: [{state: Making, outputEvent: job, value: "Tuple{id = made + 1, _'born at' = now}"}]
        internalTransitions:
          - {source: Making, target: Making, guard: made < 2, effect: "made := made + 1"}
          - {source: Making, target: Done}
  couplings:
    - {source: Generator, target: cell}
    - {source: cell.jobs, target: sink}
    - {source: cell.news, target: "state of the cell"}
    - {source: sink, target: done}
