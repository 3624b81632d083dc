# A question word and its verb share one elementary tree, however far adjunction parts them.
%version 1
%start S

sleeps:    (S NP! (VP (V sleeps)))                                     [0.4]
likes:     (S NP! (VP (V likes) NP!))                                  [0.3]
who-like:  (S (Wh who) (C@OA{does} NP! (VP (V like) (NP ε))))          [0.2]
who-likes: (S (Wh who) (C@OA{think, say} NP! (VP (V likes) (NP ε))))   [0.1]

Kim:       (NP Kim)                                                    [0.5]
Sam:       (NP Sam)                                                    [0.5]

does:      (C@NA (Aux does) C*)                                        [1]
think:     (C@OA{does} NP! (VP (V think) C*))                          [0.6]
say:       (C@OA{does} NP! (VP (V say) C*))                            [0.4]

really:    (VP (Adv really) VP*)                                       [0.1]
today:     (VP VP* (Adv today))                                        [0.1]
%unadjoined VP                                                         [0.8]
