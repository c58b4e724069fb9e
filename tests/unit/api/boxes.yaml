package: boxes

enums:
  Size: [small, large]

classes:
  Box: {name: String, count: Integer, weight: Real, open: Boolean, size: Size}
