# Sends back what it receives, to show how events files are read.
metamodel: devs
AtomicModel:
  name: echo
  initialState: idle
  changeEvent: changed
  enumerations:
    - {name: Mode, literals: [slow, {name: fast, label: very fast}]}
  variables:
    - {name: number, type: Real}
    - {name: text, type: String}
    - {name: jobs, type: "Sequence(Tuple(id : Integer, size : Real))"}
    - {name: ready, type: Boolean}
    - {name: door is open, type: Boolean}
    - {name: mode, type: Mode}
  inputEvents:
    - go
    - open door
    - 'say "hi" \ bye'
    - Botón
    - {name: job, type: Real}
    - {name: say, type: String}
    - {name: batch, type: "Sequence(Tuple(id : Integer, size : Real))"}
    - changed
  outputEvents:
    - go
    - open door
    - 'say "hi" \ bye'
    - Botón
    - {name: job, type: Real}
    - {name: say, type: String}
    - {name: batch, type: "Sequence(Tuple(id : Integer, size : Real))"}
    - {name: flags, type: Sequence(Boolean)}
  states:
    - idle
    - {name: s1, lifeTime: 0}
    - {name: s2, lifeTime: 0}
    - {name: s3, lifeTime: 0}
    - {name: s4, lifeTime: 0}
    - {name: s5, lifeTime: 0}
    - {name: s6, lifeTime: 0}
    - {name: s7, lifeTime: 0}
    - {name: s8, lifeTime: 0}
  externalTransitions:
    - {source: idle, target: s1, inputEvent: go}
    - {source: idle, target: s2, inputEvent: open door}
    - {source: idle, target: s3, inputEvent: 'say "hi" \ bye'}
    - {source: idle, target: s4, inputEvent: Botón}
    - {source: idle, target: s5, inputEvent: job, effect: "number := value"}
    - {source: idle, target: s6, inputEvent: say, effect: "text := value"}
    - {source: idle, target: s7, inputEvent: batch, effect: "jobs := value"}
    - {source: idle, target: s8, inputEvent: changed}
  internalTransitions:
    - {source: s1, target: idle}
    - {source: s2, target: idle}
    - {source: s3, target: idle}
    - {source: s4, target: idle}
    - {source: s5, target: idle}
    - {source: s6, target: idle}
    - {source: s7, target: idle}
    - {source: s8, target: idle}
  outputFunctions:
    - {state: s1, outputEvent: go}
    - {state: s2, outputEvent: open door}
    - {state: s3, outputEvent: 'say "hi" \ bye'}
    - {state: s4, outputEvent: Botón}
    - {state: s5, outputEvent: job, value: number}
    - {state: s6, outputEvent: say, value: text}
    - {state: s7, outputEvent: batch, value: jobs}
    - {state: s8, outputEvent: flags, value: "Sequence{ready, _'door is open', mode = Mode::fast}"}
