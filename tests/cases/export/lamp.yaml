metamodel: devs
AtomicModel:
  name: Lámpara
  initialState: Off
  states: [Off, {name: Lit up, lifeTime: 2.5}]
  inputEvents: [press]
  outputEvents: [click]
  externalTransitions: [{source: Off, inputEvent: press, target: Lit up}]
  internalTransitions: [{source: Lit up, target: Off}]
  outputFunctions: [{state: Lit up, outputEvent: click}]
