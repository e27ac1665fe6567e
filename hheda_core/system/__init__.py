"""The machine that hheda runs on: its folders, its cores and its environment."""
