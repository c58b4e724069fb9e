metamodel: fsm.yaml

Machine:
  name: door
  initial: closed
  states:
    - closed
    - name: open
      timeout: 2.5
      tags: [draughty, loud]
    - Final: {name: broken, colour: red}
  transitions:
    - {event: push, source: closed, target: open}
    - {event: kick, source: closed, target: broken}
