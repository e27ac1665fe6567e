"""The problem: instances, rules, plans, fronts, and what can be read from them."""
