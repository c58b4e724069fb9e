# Two ovens, so a third order waits.
metamodel: petri

Net:
  name: kitchen
  inputs: [bake]
  outputs: [baked]
  places:
    ovens: {tokens: 2}
    hot:
  transitions:
    baking: {takes: [bake, ovens], hold: 10, gives: [ovens, hot]}
    cooling: {takes: [hot], hold: 2, gives: [baked]}
