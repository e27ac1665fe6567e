"""What several algorithms share: building plans, the matrices that guide it, and the moves."""
