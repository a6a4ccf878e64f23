"""Lower bounds: relaxations that no plan can beat, and the choice among them."""
