# Atomic DEVS models as classes whose behaviour is OCL. docs/ocl-atomics.md gives the meaning.
package: ocl
uri: urn:relata:ocl:1
import: wiring

classes:
  System extends wiring.System:
    classes: contains Class[1..*]

  Class extends wiring.Component:
    inputs: contains wiring.Port[*]
    outputs: contains wiring.Port[*]
    # Without phases, `phase` is a String.
    phases: String[*]
    # The initial values of the two variables that every class has.
    phase: String
    sigma: String
    variables: contains Variable[*]
    invariants: contains Invariant[*]
    external: contains ExternalEvent[*]
    internal: contains InternalEvent[*]
    inputPorts(): wiring.Port[*] = inputs
    outputPorts(): wiring.Port[*] = outputs

  Variable extends wiring.Named:
    type: String
    init: String
    observed: Boolean
    parameter: Boolean

  Invariant extends wiring.Named:
    condition: String[1]

  abstract Event extends wiring.Named:
    condition: String
    # A postcondition.
    effect: String

  ExternalEvent extends Event:
    input: wiring.Port[1]

  InternalEvent extends Event:
    output: wiring.Port
    value: String
