"""The five rivals of the paper's Table 9, each rebuilt after an outline of its source."""
