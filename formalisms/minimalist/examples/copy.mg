# Any string of a and b, twice. The two halves are movers, -left and -right, and each round adds
# the same letter to the end of both.
%start s
ε :: =pair +right +left s

ε :: =seed pair -left
ε :: seed -right

a :: =pair +right after_a -right
b :: =pair +right after_b -right
a :: =after_a +left pair -left
b :: =after_b +left pair -left
