"""Work on many sentences: reading them, and mapping a function over them."""
