"""Operations: how a rule builds its value, and its place in the input, from its children's."""
