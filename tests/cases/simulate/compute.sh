#!/bin/bash
# compute.sh EFFECT...: runs each effect once in a small model, and prints what it assigns.
set -o pipefail
for effect; do
    cat >compute.yaml <<END
metamodel: devs
AtomicModel:
  name: compute
  initialState: before
  enumerations: [{name: Phase, literals: [idle, busy]}]
  variables:
    - {name: n, initialValue: "3", observed: true}
    - {name: r, type: Real, initialValue: n, observed: true}
    - {name: b, type: Boolean, observed: true}
    - {name: s, type: String, observed: true}
    - {name: q, initialValue: "Sequence{3, 1, 2}", observed: true}
    - {name: jobs, type: "Sequence(Tuple(id : Integer, at : Real))", observed: true}
    - {name: phase, type: Phase, observed: true}
  states: [{name: before, lifeTime: 2}, {name: after, auxiliary: true}]
  internalTransitions:
    - {source: before, target: after, effect: "$effect"}
END
    relata simulate compute.yaml --states 2>&1 | sed -e '/^0 -> /d' -e 's/^2 -> //' ||
        echo "status $?"
done
