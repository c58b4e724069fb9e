# D1 and D2 of Koci and Janousek, with the run of their Figures 11 to 13: 10 leaves D1 at time 20,
# 11 comes back at time 20, and the net stops with 11 in p1. Like those figures, this file leaves out
# the method and the tags on tokens; calc.yaml has both.
#
#     relata simulate examples/petri/petri.yaml --states
metamodel: petri

System:
  name: petri
  outputs: [leavesD1, returnsToD1]
  links:
    - {from: D1.outp, to: D2.inp}
    - {from: D2.outp, to: D1.inp}
    - {from: D1.outp, to: leavesD1}
    - {from: D2.outp, to: returnsToD1}

  nets:
    D1:
      inputs:
        inp: {type: Integer}
      outputs:
        outp: {type: Integer}
      places:
        p1: {type: Integer, tokens: [10]}
      transitions:
        t1:
          takes: [{place: p1, token: x}]
          guard: x <= 10
          hold: 20
          gives: [{place: outp, token: x}]
        t2:
          takes: [{place: inp, token: y}]
          gives: [{place: p1, token: y}]

    D2:
      inputs:
        inp: {type: Integer}
      outputs:
        outp: {type: Integer}
      transitions:
        increment:
          takes: [{place: inp, token: x}]
          action: y := x + 1
          gives: [{place: outp, token: y}]
