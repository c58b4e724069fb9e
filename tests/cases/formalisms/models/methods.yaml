# Recursion, overlapping calls, several and no parameters, and a call that outlives its caller.
metamodel: petri
Net:
  name: methods
  inputs:
    ask: {type: Integer}
    start:
  outputs:
    product: {type: Integer}
    finished:
    late:
  transitions:
    asking:
      takes: [{place: ask, token: n}]
      call: f := factorial(n)
      gives: [{place: product, token: f}]
    starting: {takes: [start], call: race(), gives: [finished]}
  methods:
    factorial:
      parameters: {n: {type: Integer}}
      places: {rested: {type: Integer}, return: {type: Integer}}
      transitions:
        rest: {takes: [{place: n, token: n}], hold: 1, gives: [{place: rested, token: n}]}
        base: {takes: [{place: rested, token: 0}], gives: [{place: return, token: 1}]}
        step:
          takes: [{place: rested, token: n}]
          call: f := self.factorial(n - 1)
          gives: [{place: return, token: n * f}]
    race:
      places: {first: {tokens: 2}, second: {tokens: 1}, third: {tokens: 1}, return: }
      transitions:
        quick: {takes: [{place: first, weight: 2}], hold: 1, gives: [return]}
        cancelled: {takes: [second], hold: 2, gives: [late]}
        abandoned: {takes: [third], call: sleep(3), gives: [late]}
    sleep:
      parameters: {time: {type: Real}}
      places: [return]
      transitions:
        sleeping:
          takes: [{place: time, token: t}]
          hold: t
          gives: [return, {place: product, token: -1}]
    label:
      public: true
      parameters: {text: {type: String}, "it's": {type: Integer}}
      places: {marks: {type: String, tokens: ["'#'"]}, return: {type: String}}
      transitions:
        joining:
          takes: [{place: text, token: s}, {place: "it's", token: k}]
          reads: [{place: marks, token: mark}]
          action: digits := k.toString(); whole = s + mark + digits
          gives: [{place: return, token: whole}]
