"""What several algorithms share: building plans, and the matrices that guide it."""
