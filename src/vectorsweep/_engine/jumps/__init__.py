"""A model's flows as random events: runs in whole individuals, and the lineage of one case."""
