# A UML state machine and a Petri net in one coupled model. They know each other's events by name.
#
#     relata simulate examples/bakery/bakery.yaml --events examples/bakery/bakery.events
metamodel: devs

CoupledModel:
  name: bakery
  components:
    - IncludedModel: {name: counter, file: counter.puml}
    - IncludedModel: {name: kitchen, file: kitchen.yaml}
  couplings:
    - {source: bakery, target: counter}
    - {source: counter, target: kitchen}
    - {source: kitchen, target: counter}
    - {source: counter, target: bakery}
