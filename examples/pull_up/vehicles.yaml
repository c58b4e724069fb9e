metamodel: design.yaml

Design:
  name: vehicles
  classes:
    - name: Vehicle
    - name: Car
      parent: Vehicle
      fields: [{name: weight, type: Real}, {name: doors, type: Integer}]
    - name: Bicycle
      parent: Vehicle
      fields: [{name: weight, type: Real}, {name: gears, type: Integer}]
