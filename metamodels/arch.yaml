# Software architectures, with the responsibilities that a request passes through.
# docs/architectures.md gives the meaning.
package: arch
uri: urn:relata:arch:1

classes:
  abstract Named:
    name: String[1]

  abstract Element extends Named:
    responsibilities: contains Responsibility[*]

  # Composite if it has components of its own, and otherwise simple.
  Component extends Element:
    components: contains Component[*]
    connectors: contains Connector[*]

  Architecture extends Component:
    # The time from one request to the next. Without it, they come from outside only.
    arrivals: String

  Connector extends Element:
    between: Component[*]

  Responsibility extends Named:
    # A number, or an expression with a random draw.
    time: String[1]
    causes: Responsibility[*] opposite after
    after: Responsibility[*]
