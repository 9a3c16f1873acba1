"""Makes the pages of reference from the code. `python -m scripts.reference` writes them."""
