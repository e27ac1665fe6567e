"""The lesson: a recording of the solver, and the text and pictures of each part."""
