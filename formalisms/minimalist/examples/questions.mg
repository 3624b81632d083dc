# "the baker sell -s the pie", "will the baker sleep", "which pie will the old baker sell today"
%start c

# Statements; a question, in which the auxiliary raises to the front; and a wh-question.
ε :: =t c
ε :: =aux c
ε :: =>aux c
ε :: =>aux +wh c

# Tense gives the subject its case. The suffix hops down onto the verb.
will :: =v +k aux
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
