def parameter(grammar, completion):
    raise NotImplementedError


def with_weights(grammar, weights):
    raise NotImplementedError
