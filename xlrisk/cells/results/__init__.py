"""The shapes of results, and writing them into cells."""
