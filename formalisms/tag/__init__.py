import abstractgrammar as ag

FORMALISM = ag.Formalism()
