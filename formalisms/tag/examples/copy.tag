# Any string of a and b, twice. Each adjunction adds a word to both halves.
%version 1

empty: (S ε)
add-a: (S@NA a (S S* a))
add-b: (S@NA b (S S* b))
