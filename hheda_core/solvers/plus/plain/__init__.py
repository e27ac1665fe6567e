"""The plain evaluator: one kind of vehicle, one window at each stop, and paper rules too."""
