# The sum 0.3 + (0.9 - 0.3) is more than 0.9, and at 0.3 it is another block that has an input.
metamodel: devs
CoupledModel:
  name: times
  components:
    - CoupledModel:
        name: inner
        components:
          - AtomicModel:
              name: clock
              initialState: Tiny
              states:
                - {name: Tiny, lifeTime: 1e-7}
                - {name: A, deadline: "0.9"}
                - {name: B, deadline: "3.1"}
                - {name: C, deadline: "1234.56789012"}
                - {name: Huge, deadline: "1e16 + 2"}
                - Done
              inputEvents: [noise]
              outputEvents: [tick]
              outputFunctions:
                - {state: Tiny, outputEvent: tick}
                - {state: A, outputEvent: tick}
                - {state: B, outputEvent: tick}
                - {state: C, outputEvent: tick}
                - {state: Huge, outputEvent: tick}
              internalTransitions:
                - {source: Tiny, target: A}
                - {source: A, target: B}
                - {source: B, target: C}
                - {source: C, target: Huge}
                - {source: Huge, target: Done}
        couplings:
          - {source: clock, target: inner}
    - AtomicModel:
        name: echo
        initialState: Idle
        states: [Idle, {name: Answering, lifeTime: 0}]
        inputEvents: [noise]
        outputEvents: [echo]
        outputFunctions: [{state: Answering, outputEvent: echo}]
        internalTransitions: [{source: Answering, target: Idle}]
        externalTransitions: [{source: Idle, inputEvent: noise, target: Answering}]
  couplings:
    - {source: times, target: inner}
    - {source: times, target: echo}
    - {source: inner, target: times}
    - {source: echo, target: times}
