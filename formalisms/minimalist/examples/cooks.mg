# The lexicon of Figure 6 in Harasim et al., "A generalized parsing framework for Abstract
# Grammars". R= selects to the right, and L= to the left.
%start c
cooked :: R=d L=d v
what   :: d -wh
cooks  :: n
the    :: R=n d
ε      :: R=v +wh c
