# The whole of Figure 10 of Koci and Janousek. The object net and the method `calc` share D1's ports,
# and tag their tokens 'o' and 'm' so that each gets its own answers back from D2.
#
#     relata simulate examples/petri/calc.yaml --events examples/petri/calc.events
metamodel: petri

System:
  name: calc
  inputs: [calc]
  outputs: [answer, returnsToD1]
  links:
    - {from: calc, to: D1.calc}
    - {from: D1.calc.return, to: answer}
    - {from: D1.outp, to: D2.inp}
    - {from: D2.outp, to: D1.inp}
    - {from: D2.outp, to: returnsToD1}

  nets:
    D1:
      inputs:
        inp: &tagged {type: "Tuple(tag : String, value : Integer)"}
      outputs:
        outp: *tagged
      places:
        p1: {type: Integer, tokens: [10]}
      transitions:
        t1:
          takes: [{place: p1, token: x}]
          guard: x <= 10
          hold: 20
          gives: [{place: outp, token: "Tuple{tag = 'o', value = x}"}]
        t2:
          takes: [{place: inp, token: "Tuple{tag = 'o', value = y}"}]
          gives: [{place: p1, token: y}]
      methods:
        calc:
          public: true
          parameters:
            x: {type: Integer}
          places:
            p11:
            return: {type: Integer}
          transitions:
            t11:
              takes: [{place: x, token: x}]
              gives: [p11, {place: outp, token: "Tuple{tag = 'm', value = x}"}]
            t12:
              takes: [p11, {place: inp, token: "Tuple{tag = 'm', value = y}"}]
              gives: [{place: return, token: y}]

    D2:
      inputs:
        inp: *tagged
      outputs:
        outp: *tagged
      transitions:
        increment:
          takes: [{place: inp, token: x}]
          gives: [{place: outp, token: "Tuple{tag = x.tag, value = x.value + 1}"}]
