"""HHEDA as published by Zhang, Hu and Qian (2021). Equation numbers are the paper's."""
