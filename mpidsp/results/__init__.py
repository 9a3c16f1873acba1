"""Results: their layout, and writing, reading and presenting them."""
