"""The full evaluator: fleets, costs, rush hours and delays."""
