"""The mathematics: arrays in, frozen dataclasses out. Knows no cell, label or host."""
