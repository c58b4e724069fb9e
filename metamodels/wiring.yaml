# Components with ports, and systems that link them: what the ocl and petri metamodels share.
package: wiring
uri: urn:relata:wiring:1

classes:
  abstract Named:
    name: String[1]

  abstract Component extends Named:
    inputPorts(): Port[*] = OrderedSet{}
    outputPorts(): Port[*] = OrderedSet{}

  Port extends Named:
    # Of the values that pass; without it, events carry none.
    type: String
    # The name of its events, if that is not the port's own.
    event: String
    portName(): String = name
    valueType(): String = type

  abstract System extends Component:
    inputs: contains Port[*]
    outputs: contains Port[*]
    links: contains Link[*]
    inputPorts(): Port[*] = inputs
    outputPorts(): Port[*] = outputs

  Link:
    from: Port[1]
    to: Port[1]
