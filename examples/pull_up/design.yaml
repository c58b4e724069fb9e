package: design

classes:
  Design:
    name: String[1]
    classes: contains Class[*]

  Class:
    name: String[1]
    parent: Class opposite children
    children: Class[*] unordered
    fields: contains Field[*] opposite owner

  Field:
    name: String[1]
    owner: Class
    type: String[1]
