"""Distances on the earth, drawn lines, and the links that come close to each other."""
