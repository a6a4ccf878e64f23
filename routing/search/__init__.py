"""The compiled search: ruin and recreate under annealing. It finds plans and proves nothing."""
