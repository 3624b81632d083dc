# "the baker sell -s the pie", "will the baker sleep", "which pie will the old baker sell today"
%start c

# A statement; a question, in which tense raises to the front; and one with a wh-phrase.
ε :: =t c
ε :: =>t c
ε :: =>t +wh c

# Tense gives the subject its case. The suffix hops down onto the verb.
will :: =v +k t
-s   :: v==> +k t

# The object takes its case from the verb, which then raises past it.
sell  :: =d +k V
sleep :: V
ε     :: =>V =d v

the   :: =n d -k
which :: =n d -k -wh
baker :: n
pie   :: n

old   :: adj
today :: adv
adj >> n
v << adv
