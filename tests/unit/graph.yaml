# Every shape of reference, for model_test.c.
package: graph

classes:
  abstract Weighed:
    weight: Real = 1.5

  abstract Named:
    name: String

  Node extends Named, Weighed:
    children: contains Node[*]
    parent: Node opposite children
    spare: contains Node
    next: Node
    previous: Node opposite next
    targets: Node[*]
    sources: Node[*] opposite targets
    leader: Node
    followers: Node[*] opposite leader
    seen: Node[*]
