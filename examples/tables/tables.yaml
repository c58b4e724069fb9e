package: tables

classes:
  Schema:
    name: String[1]
    tables: contains Table[*] opposite schema

  Table:
    name: String[1]
    schema: Schema
    columns: contains Column[*] opposite table
    foreignKeys: contains ForeignKey[*] opposite table
    # No rule sets this, so an update keeps what was written here by hand.
    remark: String

  Column:
    name: String[1]
    table: Table
    type: String[1]
    primary: Boolean

  ForeignKey:
    name: String[1]
    table: Table
    columns: Column[1..*] unordered
    target: Table[1]
