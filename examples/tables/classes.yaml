package: classes

classes:
  Package:
    name: String[1]
    types: contains Type[*] opposite package

  abstract Type:
    name: String[1]
    package: Package

  Primitive extends Type:

  Class extends Type:
    persistent: Boolean = true
    parent: Class
    attributes: contains Attribute[*]

  Attribute:
    name: String[1]
    type: Type[1]
    identifies: Boolean
