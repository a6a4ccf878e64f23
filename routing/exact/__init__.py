"""CP-SAT: the whole model, its relaxations, and recombination. Everything that is proven is proven here."""
