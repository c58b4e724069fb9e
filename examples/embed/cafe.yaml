package: cafe

classes:
  Item: {code: "String[1]", count: "Integer[1]"}
  Charge: {code: "String[1]", amount: "Real[1]"}
