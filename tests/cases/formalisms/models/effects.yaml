# Each form of postcondition, a silent internal event, and a timer that runs on through inputs.
metamodel: ocl
Class:
  name: effects
  inputs: {swap: , add: {type: Integer}, hush: }
  outputs: {state: {type: "Sequence(Integer)"}}
  phase: "'loud'"
  sigma: period
  variables:
    period: {init: 0.3 + 0.7}
    a: {init: 1}
    b: {init: 2}
    sum: {init: 3}
    odd: {init: false}
  invariants:
    Sum: {condition: sum = a + b}
  external:
    Swap:
      input: swap
      effect: sum = a + b and self.a = b@pre and b = self.a@pre
    AddLittle:
      input: add
      condition: value < 10 and elapsedTime > 0
      effect: |
        let twice : Integer = 2 * value, more = twice + b@pre in
        (more.mod(2) = 1 implies odd) and a + b = sum and b = more -- the old b and twice the value
    Hush:
      input: hush
      effect: phase = 'quiet' and not odd and sigma = sigma@pre - elapsedTime
  internal:
    Skip: {condition: phase@pre = 'quiet', effect: phase = 'loud' and sigma = period}
    Tell:
      condition: sum < 15
      effect: sigma = period
      output: state
      value: Sequence{a, b, if odd then 1 else 0 endif}
