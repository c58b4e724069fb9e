# What a picture's main template is given.
package: sheet
uri: urn:relata:sheet:1

classes:
  Sheet:
    # What to draw.
    subjects: EObject[*]
    # Every object that a shape may stand for. The shape's id is "e" and the position here, from 1.
    elements: EObject[*]
    # The careful layout was tried, and failed or took too long.
    isRough: Boolean
