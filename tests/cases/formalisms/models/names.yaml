# Names that the generated text, OCL or C++ use for something else, and tokens that are sequences.
metamodel: petri
Net:
  name: net names
  inputs:
    value: {type: Real, event: "new value"}
  outputs:
    "it's out": {type: Sequence(Real)}
  places:
    self: {type: Sequence(Real), tokens: ["Sequence{1}", "Sequence{1}", "Sequence{2}"]}
    Infinity: {tokens: 1}
    now:
    enabled: {type: Real}
  transitions:
    if:
      takes: [{place: value, token: enabled}, Infinity, {place: self, token: entry, weight: 2}]
      guard: enabled > 0 or enabled < -5 -- a comment
      hold: enabled.abs()
      gives: [now, {place: "it's out", token: "entry->append(enabled)->append(now)"}]
