"""What a service level costs over one day or many: the curve, the prices and the document."""
