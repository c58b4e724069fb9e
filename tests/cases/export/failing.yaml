metamodel: devs
AtomicModel:
  name: failing
  initialState: Starting
  enumerations:
    - name: Fault
      literals: [none, loop, overflow, division, notANumber, position, lifeTime, invariant]
  variables:
    - {name: fault, type: Fault, parameter: true}
    - {name: n, type: Integer}
    - {name: r, type: Real}
  invariants:
    - {name: small, condition: n < 5}
  states:
    - {name: Starting, lifeTime: 1}
    - Idle
    - {name: Spinning, lifeTime: 0}
    - {name: Backwards, computedLifeTime: n - 1}
  inputEvents: [go]
  outputEvents: [ready]
  outputFunctions:
    - {state: Starting, outputEvent: ready}
  internalTransitions:
    - {source: Starting, target: Idle}
    - {source: Spinning, target: Spinning, guard: n = 0}
    - {source: Backwards, target: Idle}
  externalTransitions:
    - {source: Idle, inputEvent: go, guard: "fault = Fault::loop", target: Spinning}
    - {source: Idle, inputEvent: go, guard: "fault = Fault::lifeTime", target: Backwards}
    - {source: Idle, inputEvent: go, guard: "fault = Fault::overflow", target: Idle, effect: "n := 9223372036854775807 + 1"}
    - {source: Idle, inputEvent: go, guard: "fault = Fault::division", target: Idle, effect: "r := 1 / n"}
    - {source: Idle, inputEvent: go, guard: "fault = Fault::notANumber", target: Idle, effect: "r := Infinity * r"}
    - {source: Idle, inputEvent: go, guard: "fault = Fault::position", target: Idle, effect: "n := Sequence{1}->at(n)"}
    - {source: Idle, inputEvent: go, guard: "fault = Fault::invariant", target: Idle, effect: "n := 5"}
