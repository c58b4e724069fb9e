metamodel: classes.yaml

Package:
  name: shop
  types:
    - Primitive: {name: Text}
    - Primitive: {name: Number}
    - Class:
        name: Address
        persistent: false
        attributes: [{name: street, type: Text}, {name: town, type: Text}]
    - Class:
        name: Party
        persistent: false
        attributes: [{name: id, type: Number, identifies: true}, {name: home, type: Address}]
    - Class:
        name: Customer
        parent: Party
        attributes: [{name: name, type: Text}]
    - Class:
        name: Purchase
        attributes:
          - {name: number, type: Number, identifies: true}
          - {name: buyer, type: Customer}
          - {name: delivery, type: Address}
